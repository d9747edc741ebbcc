"""Parses written times and applies the one-minute rule (A.R.S. II-V art. 411).

Instants are in UTC, because Python subtracts times in one zone by the wall clock, which is an
hour out when summer time starts or ends.
"""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo

from interlock.model.fields import Malformed, quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

TOLERANCE = timedelta(minutes=1)
LATE = timedelta(minutes=5)
FURTHEST_AHEAD = timedelta(days=1)
EARLIEST_YEAR = 1900

_HH_MM = re.compile(r"(\d{1,2}) ?[:.hu]? ?(\d\d)(?:[:.](\d\d))?", re.ASCII | re.IGNORECASE)
_DATE_AND_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d.{0,32}", re.ASCII)


@dataclass(frozen=True)
class Call:
    """The first half of an announcement, waiting for its answer."""

    written: datetime
    entered: datetime
    """This is the line's clock at entry."""


def read_time(
    value: object,
    now: datetime,
    zone: tzinfo,
    place: str = "time",
    furthest: timedelta = FURTHEST_AHEAD,
) -> time | datetime:
    """Parse a typed time of day, or an ISO 8601 date and time."""
    text = value.strip().upper() if isinstance(value, str) else ""
    try:
        if match := _HH_MM.fullmatch(text):
            hour, minute, second = (int(part or 0) for part in match.groups())
            return time(hour, minute, second)
        if _DATE_AND_TIME.fullmatch(text):
            moment = datetime.fromisoformat(text)
            if EARLIEST_YEAR <= moment.year <= now.year + 1:
                instant = _as_instant(moment, now, zone)
                if instant - now <= furthest:
                    return instant
            cause = _("“{value}” is before 1900, or too far ahead of the line's clock.")
        else:
            cause = _("“{value}” is not a time. Write it as 08:05, 08:05:30 or in ISO 8601.")
    except ValueError:
        cause = _("“{value}” is not a time that the clock can show.")
    raise Malformed(place, say(cause, value=quoted(value)))


def _as_instant(moment: datetime, now: datetime, zone: tzinfo) -> datetime:
    if moment.tzinfo:
        return moment.astimezone(UTC)
    return min(_instants(moment, zone), key=lambda instant: abs(instant - now))


def _instants(wall: datetime, zone: tzinfo) -> list[datetime]:
    """Convert local time to UTC: two results in the repeated hour, none in the skipped one."""
    both = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    return [instant for instant in both if instant.astimezone(zone).replace(tzinfo=None) == wall]


def nearest(local: time, anchor: datetime, zone: tzinfo) -> datetime:
    """Return the instant nearest to `anchor` with this local time."""
    today = anchor.astimezone(zone).date()
    walls = (datetime.combine(today + timedelta(days=days), local) for days in (-1, 0, 1))
    instants = (instant for wall in walls for instant in _instants(wall, zone))
    return min(instants, key=lambda instant: abs(instant - anchor))


def read_moment(value: object, now: datetime, zone: tzinfo, place: str, ahead: bool) -> datetime:
    """Parse a time other than the entry's own, up to a year ahead."""
    moment = read_time(value, now, zone, place, timedelta(days=366))
    if isinstance(moment, datetime):
        return moment
    return nearest(moment, now + timedelta(hours=12 * ahead), zone)


def clocks_disagree(call: Call, written: datetime, now: datetime, leeway: float = 1) -> bool:
    """Check if an answer's time is over a minute off, allowing for its delay."""
    waited = timedelta(seconds=max(0, int((now - call.entered).total_seconds())))
    return not -TOLERANCE * leeway <= written - call.written <= waited + TOLERANCE * leeway


def is_late(written: datetime, now: datetime, leeway: float = 1) -> bool:
    return abs(written - now) > LATE * leeway


def time_of_day(moment: datetime, zone: tzinfo, seconds: bool = False) -> str:
    """Format as "02:30", or as "02:30 CEST" in the repeated hour."""
    local = moment.astimezone(UTC).astimezone(zone)
    text = local.strftime("%H:%M:%S" if seconds else "%H:%M")
    first, second = local.replace(fold=0), local.replace(fold=1)
    if first.utcoffset() == second.utcoffset():
        return text
    return f"{text} {local:%Z}" if first.tzname() != second.tzname() else f"{text} {local:%z}"
