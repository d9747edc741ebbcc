"""Applies what was heard of a hall's clock to the line that follows it."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils import timezone

from blockbook.hall_clocks import smoothing
from blockbook.hall_clocks.models import FollowedClock
from blockbook.hall_clocks.readings import Reading
from blockbook.hall_clocks.smoothing import Setting
from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.clock import line_clock, standing_for
from blockbook.lines.models import Line
from blockbook.training.clock_times import starting_day

LOST_AFTER = timedelta(minutes=1)


@dataclass(frozen=True)
class Heard:
    """The listener keeps this in memory, so that an unchanged reading costs no write."""

    at: datetime
    hall: datetime | None = None
    """This is the hall's time, if the line went along with it."""


@dataclass
class Plan:
    setting: Setting | None = None
    notes: dict[str, Any] = field(default_factory=dict)
    """These are new values for the fields of the followed clock."""
    hall: datetime | None = None


def _has_traffic(line: Line) -> bool:
    return line.entries.filter(seq__gt=line.rewound_at).exclude(train="").exists()


def _last_time(clock: FollowedClock, before: Heard | None, now: datetime) -> datetime | None:
    if before and before.hall and clock.since <= before.at and now - before.at < LOST_AFTER:
        return before.hall
    # A line that stands still has not moved since its last correction, however old that is.
    return clock.reached if clock.line.clock_paused or standing_for(clock.line, now) else None


def _plan_time(clock: FollowedClock, reading: Reading, before: Heard | None, now: datetime) -> Plan:
    line, dial = clock.line, reading.time
    if dial is None:
        return Plan(smoothing.pause(line, now), hall=_last_time(clock, before, now))
    shown, zone = line_clock(line, now).astimezone(UTC), line.layout.zone
    hall = smoothing.dated(dial, shown, zone)
    plan = Plan(notes={"taken_up": True, "went_back_to": None}, hall=hall)
    if not clock.taken_up and abs(shown - hall) >= smoothing.JUMP and not _has_traffic(line):
        # No train has run, so there is nothing to start afresh. The line takes its timetable's day.
        plan.hall = datetime.combine(starting_day(line), dial, zone).astimezone(UTC)
        plan.setting = Setting(plan.hall, now, reading.rate or line.clock_rate, not reading.running)
    elif smoothing.is_jump_back(shown, hall, reading.vague, _last_time(clock, before, now)):
        back_to = dial.replace(second=0)
        if reading.running and clock.went_back_to is not None:
            back_to = min(back_to, clock.went_back_to)
        notes = {"taken_up": True, "went_back_to": back_to, "reached": None}
        return Plan(smoothing.pause(line, now), notes)
    else:
        plan.setting = smoothing.correction(line, reading, hall, now)
    if plan.setting:
        plan.notes["reached"] = plan.hall
    return plan


def _changes(clock: FollowedClock, notes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in notes.items() if getattr(clock, name) != value}


def _plan(clock: FollowedClock, reading: Reading, before: Heard | None, now: datetime) -> Plan:
    plan = _plan_time(clock, reading, before, now)
    heard = {"lost": False, "trouble": "", "name": clock.name or reading.name}
    plan.notes = _changes(clock, plan.notes | heard)
    return plan


def hear(clock: FollowedClock, reading: Reading, before: Heard | None, at: datetime) -> Heard:
    """Brings the line into step with a reading that arrived at the real time `at`."""
    plan = _plan(clock, reading, before, timezone.now())
    # Nearly always nothing has changed, and finding that out needs no lock.
    if not (plan.setting or plan.notes):
        return Heard(at, plan.hall)
    with locked(clock.line_id) as line:
        same = FollowedClock.objects.filter(pk=clock.pk, since__lte=at)
        if (current := same.first()) is None:
            return Heard(at)
        # The time is read under the lock, so that no entry can be later than the new setting.
        current.line = line
        plan = _plan(current, reading, before, timezone.now())
        same.update(**plan.notes)
        if setting := plan.setting:
            line.clock_showed, line.clock_set_at = setting.showed, setting.set_at
            line.clock_rate, line.clock_paused = setting.rate, setting.paused
            line.save(update_fields=["clock_showed", "clock_set_at", "clock_rate", "clock_paused"])
        if (plan.hall and not reading.running) or reading.time is None:
            line.clock_stop_requests.all().delete()
        touch(line)
    return Heard(at, plan.hall)


def note(clock: FollowedClock, **notes: Any) -> None:
    """Stores what the screens must say about the clock, if it is new."""
    if changes := _changes(clock, notes):
        with locked(clock.line_id) as line:
            if FollowedClock.objects.filter(pk=clock.pk).update(**changes):
                touch(line)


def on_clock_set(line: Line, **kwargs: Any) -> None:
    """Forgets the hall's past after a fresh start. A pause answers all who asked for one."""
    followed = FollowedClock.objects.filter(line=line)
    followed.update(since=timezone.now(), reached=None, went_back_to=None)
    if line.clock_paused:
        line.clock_stop_requests.all().delete()
