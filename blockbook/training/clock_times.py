"""Works out the times to which an instructor sets the clock."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta

from django.db.models import QuerySet

from blockbook.books.line_runs import present_run
from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.timetables.plan import planned
from blockbook.training.clock import REWOUND, YEARS
from interlock import Malformed
from interlock.model.clock import read_time
from interlock.model.words import gettext_noop, say

DAY = timedelta(days=1)
HEAD_START = timedelta(minutes=2)
# `read_time` refuses times far ahead of its clock, but an instructor may set one.
_END_OF_TIME = datetime(YEARS[1], 12, 31, tzinfo=UTC)


def read_setting(line: Line, typed: object, day: date | None = None) -> datetime:
    """Parse a clock setting. Without `day`, a bare time keeps the line's day and its timetable."""
    zone = line.layout.zone
    read = read_time(typed, _END_OF_TIME, zone)
    if isinstance(read, datetime):
        return read
    return datetime.combine(day or line_clock(line).date(), read, zone).astimezone(UTC)


def goes_far_back(line: Line, time: datetime) -> bool:
    return line_clock(line).astimezone(UTC) - time > REWOUND


def train_entries(line: Line) -> QuerySet[Entry]:
    """Give the present run's entries about trains."""
    return present_run(line).of(line.entries.filter(outcome=ACCEPTED).exclude(train=""))


def _nearest(days: Iterable[date], today: date) -> date | None:
    return min(days, key=lambda day: (abs(day - today), day < today), default=None)


def starting_day(line: Line) -> date:
    """Return the day whose timetable the present run has been working.

    That is the first day with a timetable since the run last had a day without trains, which sees
    it through midnight. Failing that it is the run's latest day with one, or the nearest of all.
    """
    today, start = line_clock(line).date(), present_run(line).start
    worked = {*train_entries(line).values_list("day", flat=True).distinct()}
    worked |= {start.day} if start else set()
    first = today
    while first - DAY in worked:
        first -= DAY
    timetabled = set(line.timetables.values_list("day", flat=True))
    unbroken = (day for day in timetabled if first <= day <= today)
    earlier = (day for day in timetabled & worked if day < first)
    found = min(unbroken, default=None) or max(earlier, default=None)
    return found or _nearest(timetabled, today) or first


def read_start(line: Line, typed: object, day: date | None = None) -> datetime:
    """Parse the time of a fresh start. Without `day`, a bare time is on the `starting_day`."""
    if day and not YEARS[0] <= day.year <= YEARS[1]:
        cause = gettext_noop("This must lie between {least} and {most}.")
        raise Malformed("day", say(cause, least=YEARS[0], most=YEARS[1]))
    return read_setting(line, typed, day or starting_day(line))


def usual_start(line: Line) -> datetime:
    """Propose the last fresh start's time, or else one just before the day's first train."""
    day, run, zone = starting_day(line), present_run(line), line.layout.zone
    if run.start and run.start.day == day:
        return run.start.record.operation.time.astimezone(zone)
    if time := before_first_train(line, day):
        return time
    first = train_entries(line).filter(day=day).order_by("seq").first()
    time = first.record.operation.time if first else line_clock(line)
    return time.astimezone(zone).replace(second=0, microsecond=0)


def before_first_train(line: Line, day: date | None = None) -> datetime | None:
    """Return a time just before the first train of `day`, or of the nearest day with any."""
    day = day or _nearest(line.timetables.values_list("day", flat=True), line_clock(line).date())
    if day is None or not (trains := planned(line, day)):
        return None
    first = min(train.calls[0].leaves for train in trains)
    return (first - HEAD_START).astimezone(line.layout.zone)
