"""Turns a range of dates and days of the week into days, and days back into words."""

import re
from collections.abc import Callable, Collection, Iterable
from datetime import date, timedelta
from itertools import groupby

from blockbook.timetables.importer import LAST_DAY, check_day
from interlock import Malformed
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_DAYS = 366
DAY_FIELDS = ("date", "until", "weekdays")
"""An error with one of these places is about the days, and not about the file."""


def read_weekdays(text: str) -> set[int]:
    parts = re.findall(r"[^,\s]+", text)
    if wrong := [part for part in parts if not re.fullmatch("[1-7]", part)]:
        cause = _("“{value}” is no day of the week. Write them as 6,7, where Monday is 1.")
        raise Malformed("weekdays", say(cause, value=quoted(wrong[0])))
    return set(map(int, parts))


def chosen_days(first: date, until: date | None, weekdays: Collection[int]) -> list[date]:
    """Both ends count, and no `weekdays` means every day. Raises `Malformed`."""
    check_day(first)
    last = until or first
    if not first <= last <= LAST_DAY:
        cause = _("This must lie between {least} and {most}.")
        raise Malformed("until", say(cause, least=str(first), most=str(LAST_DAY)))
    if (length := (last - first).days + 1) > MOST_DAYS:
        raise Malformed("until", say(_("A season may span at most {most} days."), most=MOST_DAYS))
    every = (first + timedelta(days=ahead) for ahead in range(length))
    if not (days := [day for day in every if not weekdays or day.isoweekday() in weekdays]):
        cause = _("None of these days of the week falls from {first} to {last}.")
        raise Malformed("weekdays", say(cause, first=str(first), last=str(last)))
    return days


def listed(days: Iterable[date], written: Callable[[date], str] = str) -> str:
    """Days that follow each other are given as a range."""
    spans = []
    for _gap, span in groupby(enumerate(sorted(days)), lambda at: at[1].toordinal() - at[0]):
        first, *rest = (day for _at, day in span)
        spans.append(" – ".join(map(written, [first, *rest[-1:]])))
    return ", ".join(spans)
