from dataclasses import dataclass
from datetime import date, timedelta

from django.utils.translation import gettext as _

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from interlock.model.clock import EARLIEST_YEAR

MOST_DAYS = 366
USUAL_DAYS = 7


class BadPeriod(ValueError):
    """The message explains the cause to the user."""


@dataclass(frozen=True)
class Period:
    """An inclusive range of days, by the written times in the line's time zone."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise BadPeriod(_("The period ends before it begins."))
        if self.first.year < EARLIEST_YEAR:
            raise BadPeriod(_("The period cannot begin before 1900."))
        if (self.last - self.first).days >= MOST_DAYS:
            raise BadPeriod(_("A period is at most %(days)d days.") % {"days": MOST_DAYS})


def last_day(line: Line) -> date:
    days = line.entries.order_by("-day").values_list("day", flat=True)
    if line.clock_showed:
        # After the clock is set back, there may be entries dated in the future.
        days = days.filter(day__lte=line_clock(line).date())
    return days.first() or line_clock(line).date()


def period_of(first: date | None, last: date | None, latest: date) -> Period:
    """Build a period. By default it ends at `latest` and lasts a week."""
    last = last or max(latest, first or latest)
    week = timedelta(days=USUAL_DAYS - 1)
    return Period(first or max(last, date(EARLIEST_YEAR, 1, 1) + week) - week, last)
