"""Works out how a line's clock keeps to the hall's without ever stepping back.

A line that is behind steps forward. One that is ahead stands still until the hall has caught up:
its `clock_set_at` then lies in the future, so it runs on by itself even if no packet follows.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo

from blockbook.hall_clocks.readings import Reading
from blockbook.lines.clock import line_clock, running_rate
from blockbook.lines.models import Line

JUMP = timedelta(minutes=2)
LATE_EVENING, SMALL_HOURS, EARLY_MORNING = time(21), time(3), time(7)
ROUNDING = timedelta(seconds=2)
LATENCY = timedelta(seconds=0.5)
"""A reading may be this old, in real time, without the line being corrected for it."""


@dataclass(frozen=True)
class Setting:
    showed: datetime
    set_at: datetime
    rate: float
    paused: bool


def dated(dial: time, shown: datetime, zone: tzinfo) -> datetime:
    """Gives the hall's time of day a date: the line's, unless midnight lies between the two."""
    local = shown.astimezone(zone)
    day = local.date()
    if local.time() >= LATE_EVENING and dial < EARLY_MORNING:
        day += timedelta(days=1)
    elif local.time() < SMALL_HOURS and dial >= LATE_EVENING:
        day -= timedelta(days=1)
    both = (datetime.combine(day, dial.replace(fold=fold), zone).astimezone(UTC) for fold in (0, 1))
    return min(both, key=lambda instant: abs(instant - shown))


def is_jump_back(shown: datetime, hall: datetime, vague: timedelta, last: datetime | None) -> bool:
    """`last` is the hall's previous time, if that is recent.

    At ×64 a pause that is heard two seconds late leaves the line over two minutes ahead. That is no
    jump, because the hall's own time has not gone back.
    """
    return shown - (hall + vague) >= JUMP and (last is None or hall < last)


def pause(line: Line, now: datetime) -> Setting | None:
    if line.clock_paused:
        return None
    return Setting(line_clock(line, now).astimezone(UTC), now, line.clock_rate, paused=True)


def correction(line: Line, reading: Reading, hall: datetime, now: datetime) -> Setting | None:
    """Returns None if the line's clock already agrees with the reading."""
    shown, rate = line_clock(line, now).astimezone(UTC), reading.rate or line.clock_rate
    same_pace = (line.clock_rate, line.clock_paused) == (rate, not reading.running)
    if not reading.running:
        return None if same_pace and shown >= hall else Setting(max(shown, hall), now, rate, True)
    latest, slack = hall + reading.vague, ROUNDING + LATENCY * rate
    if same_pace and line.clock_showed and line.clock_set_at:
        # While the line stands still, this is the hall's time that it is counting on.
        expected = line.clock_showed.astimezone(UTC) + (now - line.clock_set_at) * running_rate(
            line
        )
        if hall - slack <= expected <= latest + slack:
            return None
    wait = max(shown - latest, timedelta(0)) / rate
    return Setting(max(shown, hall), now + wait, rate, paused=False)
