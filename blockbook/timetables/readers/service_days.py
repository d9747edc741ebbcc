from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from blockbook.timetables.readers.feed import Feed, cell_error
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_WEEK = "monday tuesday wednesday thursday friday saturday sunday"


class NoService(Malformed):
    """The file is sound, but has no trains for the line on the day that was asked for."""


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
        self._asked = {day + timedelta(days=ahead) for ahead in range((self.until - day).days + 1)}
        self._running: dict[str, set[date]] = defaultdict(set)
        self._dates: dict[str, frozenset[date]] = {}
        self.spans: dict[str, tuple[date, date]] = {}
        self.faults: dict[str, Malformed] = {}
        """A service with a bad row matters only if it has trains on the line."""
        for table, columns, read in (
            ("calendar", f"service_id start_date end_date {_WEEK}", self._week),
            ("calendar_dates", "service_id date exception_type", self._exception),
        ):
            for row, cells in feed.rows(table, columns):
                try:
                    read(row, cells)
                except Malformed as error:
                    self.faults.setdefault(cells[0], error.with_traceback(None))

    def _week(self, row: int, cells: list[str]) -> None:
        service, week = cells[0], cells[3:]
        first = _date("calendar", row, "start_date", cells[1])
        last = _date("calendar", row, "end_date", cells[2])
        if "1" in week:
            self._widen(service, first, last)
        self._running[service] |= {
            day for day in self._asked if first <= day <= last and week[day.weekday()] == "1"
        }

    def _exception(self, row: int, cells: list[str]) -> None:
        service, on, kind = cells[0], _date("calendar_dates", row, "date", cells[1]), cells[2]
        if kind not in ("1", "2"):
            raise cell_error("calendar_dates", row, "exception_type", kind)
        if kind == "1":
            self._widen(service, on, on)
        if on in self._asked:
            days = self._running[service]
            (days.add if kind == "1" else days.discard)(on)

    def dates(self, service: str) -> frozenset[date]:
        """A service's trips share one set, as a season of a national feed has very many."""
        if service not in self._dates:
            self._dates[service] = frozenset(self._running[service])
        return self._dates[service]

    @property
    def asked_for(self) -> str:
        return " – ".join(map(str, sorted({self.day, self.until})))

    def _widen(self, service: str, first: date, last: date) -> None:
        known = self.spans.get(service, (first, last))
        self.spans[service] = min(first, known[0]), max(last, known[1])

    def no_trains_error(self, services: Collection[str]) -> Malformed:
        if not (days := [day for name in services for day in self.spans.get(name, ())]):
            return Malformed("", say(_("The feed has no trains on any day.")))
        cause = _("The feed has no trains on {day}. It covers {first} to {last}.")
        words = {"day": self.asked_for, "first": str(min(days)), "last": str(max(days))}
        return NoService("date", say(cause, **words))
