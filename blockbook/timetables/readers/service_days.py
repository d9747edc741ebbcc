from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from blockbook.timetables.readers.feed import Feed, cell_error
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_WEEK = "monday tuesday wednesday thursday friday saturday sunday"


def _date(table: str, row: int, column: str, text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise cell_error(table, row, column, text) from None


class ServiceDays:
    def __init__(self, feed: Feed, day: date, until: date | None = None) -> None:
        if not {"calendar", "calendar_dates"} & feed.tables.keys():
            raise Malformed("", say(_("The feed lacks calendar.txt or calendar_dates.txt.")))
        self.day, self.until = day, until or day
        asked = {day + timedelta(days=ahead) for ahead in range((self.until - day).days + 1)}
        running: dict[str, set[date]] = defaultdict(set)
        self.spans: dict[str, tuple[date, date]] = {}
        for row, cells in feed.rows("calendar", f"service_id start_date end_date {_WEEK}"):
            service, week = cells[0], cells[3:]
            first = _date("calendar", row, "start_date", cells[1])
            last = _date("calendar", row, "end_date", cells[2])
            if "1" in week:
                self._widen(service, first, last)
            running[service] |= {
                d for d in asked if first <= d <= last and week[d.weekday()] == "1"
            }
        for row, cells in feed.rows("calendar_dates", "service_id date exception_type"):
            service, on, kind = cells[0], _date("calendar_dates", row, "date", cells[1]), cells[2]
            if kind not in ("1", "2"):
                raise cell_error("calendar_dates", row, "exception_type", kind)
            if kind == "1":
                self._widen(service, on, on)
            if on in asked:
                (running[service].add if kind == "1" else running[service].discard)(on)
        self.running = {service: frozenset(days) for service, days in running.items() if days}

    def _widen(self, service: str, first: date, last: date) -> None:
        known = self.spans.get(service, (first, last))
        self.spans[service] = min(first, known[0]), max(last, known[1])

    def no_trains_error(self, services: Collection[str]) -> Malformed:
        if not (days := [day for name in services for day in self.spans.get(name, ())]):
            return Malformed("", say(_("The feed has no trains on any day.")))
        cause = _("The feed has no trains on {day}. It covers {first} to {last}.")
        asked = " – ".join(map(str, sorted({self.day, self.until})))
        words = {"day": asked, "first": str(min(days)), "last": str(max(days))}
        return Malformed("date", say(cause, **words))
