"""The times that an instructor sets the clock to."""

from datetime import UTC, datetime, timedelta

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.timetables.plan import planned
from blockbook.training.clock import YEARS
from interlock.model.clock import read_time

HEAD_START = timedelta(minutes=2)
# `read_time` refuses what lies far ahead of the clock that it is given, and a setting may.
_END_OF_TIME = datetime(YEARS[1], 12, 31, tzinfo=UTC)


def read_setting(line: Line, typed: object) -> datetime:
    """A time of day stays on the line's day, for that is the day of its timetable."""
    zone = line.layout.zone
    read = read_time(typed, _END_OF_TIME, zone)
    if isinstance(read, datetime):
        return read
    return datetime.combine(line_clock(line).date(), read, zone).astimezone(UTC)


def before_first_train(line: Line) -> datetime | None:
    """Of the line's day or, if that has no timetable, of the nearest day that has."""
    today = line_clock(line).date()
    days = line.timetables.values_list("day", flat=True)
    day = min(days, key=lambda day: (abs(day - today), day < today), default=None)
    if day is None or not (trains := planned(line, day)):
        return None
    first = min(train.calls[0].leaves for train in trains)
    return (first - HEAD_START).astimezone(line.layout.zone)
