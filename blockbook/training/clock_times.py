"""Works out the times to which an instructor sets the clock."""

from datetime import UTC, datetime, timedelta

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.timetables.plan import planned
from blockbook.training.clock import YEARS
from interlock.model.clock import read_time

HEAD_START = timedelta(minutes=2)
# `read_time` refuses times far ahead of its clock, but an instructor may set one.
_END_OF_TIME = datetime(YEARS[1], 12, 31, tzinfo=UTC)


def read_setting(line: Line, typed: object) -> datetime:
    """Parse a clock setting. A bare time keeps the line's day, and so its timetable."""
    zone = line.layout.zone
    read = read_time(typed, _END_OF_TIME, zone)
    if isinstance(read, datetime):
        return read
    return datetime.combine(line_clock(line).date(), read, zone).astimezone(UTC)


def before_first_train(line: Line) -> datetime | None:
    """Return a time just before the first train of the nearest day that has a timetable."""
    today = line_clock(line).date()
    days = line.timetables.values_list("day", flat=True)
    day = min(days, key=lambda day: (abs(day - today), day < today), default=None)
    if day is None or not (trains := planned(line, day)):
        return None
    first = min(train.calls[0].leaves for train in trains)
    return (first - HEAD_START).astimezone(line.layout.zone)
