"""Shows what runs when, for templates/timetables/calendar.html."""

from calendar import Calendar
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, tzinfo

from openpyxl.utils import get_column_letter

from blockbook.lines.models import Line
from blockbook.timetables import plan
from blockbook.timetables.seasons import Season

MONTHS_SHOWN = 12
COLOURS = 6


@dataclass
class Kind:
    """Days on which the same trains run share a letter."""

    index: int
    train_count: int
    source: str = ""
    days: list[date] = field(default_factory=list)
    trains: Sequence[plan.Train] = ()
    """Only a preview has these. They are the trains of the first day."""

    @property
    def letter(self) -> str:
        return str(get_column_letter(self.index + 1))

    @property
    def colour(self) -> int:
        return self.index % COLOURS


@dataclass(frozen=True)
class Month:
    first: date
    weeks: list[list[tuple[date | None, Kind | None]]]


def months_of(days: Iterable[date]) -> list[date]:
    return sorted({day.replace(day=1) for day in days})


def laid_out(months: Sequence[date], kinds: Sequence[Kind]) -> list[Month]:
    kind_on = {day: kind for kind in kinds for day in kind.days}

    def cell(month: date, number: int) -> tuple[date | None, Kind | None]:
        day = month.replace(day=number) if number else None
        return day, kind_on.get(day) if day else None

    def weeks(month: date) -> list[list[int]]:
        return Calendar().monthdayscalendar(month.year, month.month)

    return [Month(m, [[cell(m, number) for number in week] for week in weeks(m)]) for m in months]


def previewed(season: Season, zone: tzinfo) -> list[Kind]:
    kinds: dict[str, Kind] = {}
    for days, trains in season.patterns:
        new = Kind(len(kinds), len(trains), trains=trains)
        kind = kinds.setdefault(plan.fingerprint(trains, days[0], zone), new)
        kind.days = sorted(kind.days + days)
    return list(kinds.values())


def _stored(line: Line, months: Sequence[date]) -> list[Kind]:
    kinds: dict[str, Kind] = {}
    for stored in line.timetables.defer("trains").filter(day__gte=months[0]):
        if stored.day.replace(day=1) > months[-1]:
            break
        pattern, count = stored.pattern, stored.train_count
        if not pattern:
            trains = plan.planned(line, stored.day)
            pattern, count = plan.fingerprint(trains, stored.day, line.layout.zone), len(trains)
        kinds.setdefault(pattern, Kind(len(kinds), count, stored.source)).days.append(stored.day)
    return list(kinds.values())


def stored_months(line: Line, today: date, start: date | None) -> dict[str, object]:
    """Gives a year's worth of the months that have a timetable, from `start` or else from now."""
    every = months_of([today, *line.timetables.values_list("day", flat=True)])
    at = sum(month < (start or today).replace(day=1) for month in every)
    at = max(min(at, len(every) - MONTHS_SHOWN), 0)
    shown = every[at : at + MONTHS_SHOWN]
    kinds = _stored(line, shown)
    return {
        "kinds": kinds,
        "months": laid_out(shown, kinds),
        "earlier": every[max(at - MONTHS_SHOWN, 0)] if at else None,
        "later": next(iter(every[at + MONTHS_SHOWN :]), None),
    }
