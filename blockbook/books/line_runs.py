"""Fresh starts divide a training line's journal into runs, and each run has pages of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from blockbook.books.models import FreshStartRow
from blockbook.db.prepared import prepared
from blockbook.journal.models import Entries, Entry
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from interlock.model.fields import unknown

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class LineRun:
    """The entries from one fresh start to the next. The default is the whole journal."""

    number: int = 0
    first: int = 0
    last: int | None = None
    """This is None while the run goes on."""
    start: Entry | None = None
    """The first run has no fresh start."""

    def __contains__(self, seq: int) -> bool:
        return self.first <= seq and (self.last is None or seq <= self.last)

    def of(self, rows: QuerySet[M, Any], seq: str = "seq") -> QuerySet[M, Any]:
        rows = rows.filter(**{f"{seq}__gte": self.first}) if self.first else rows
        return rows if self.last is None else rows.filter(**{f"{seq}__lte": self.last})

    @property
    def is_whole_journal(self) -> bool:
        return not self.first and self.last is None

    @property
    def began(self) -> datetime | None:
        return self.start.record.operation.time if self.start else None

    @property
    def name(self) -> str:
        """A line that has had only one run does not speak of it."""
        return "" if self.is_whole_journal else _("Run %(number)d") % {"number": self.number}

    @property
    def slug(self) -> str:
        return "" if self.is_whole_journal else f"run-{self.number}"


EVERY_RUN = LineRun()


@prepared
def _fresh_starts(line_id: str, last: int) -> Entries:
    rows = FreshStartRow.objects.filter(line=line_id, post="", seq__lte=last).exclude(number=None)
    return Entry.objects.filter(pk__in=rows.values("entry")).order_by("seq")


def line_runs(line: Line) -> list[LineRun]:
    """List the runs up to the line's head, oldest first. There is always one."""
    # A fresh start sets `rewound_at`, so most lines are spared the query.
    starts = _fresh_starts(line.pk, line.seq) if line.rewound_at else []
    lasts = [*(start.seq - 1 for start in starts), None]
    return [
        LineRun(number, start.seq if start else 0, last, start)
        for number, (start, last) in enumerate(zip([None, *starts], lasts, strict=True), 1)
    ]


def present_run(line: Line) -> LineRun:
    return line_runs(line)[-1]


def run_at(line: Line, seq: int) -> LineRun:
    return next(run for run in line_runs(line) if seq in run)


def run_numbered(line: Line, number: int | None) -> LineRun:
    """No number means every run. Raises `Malformed`."""
    if number is None:
        return EVERY_RUN
    runs = {str(run.number): run for run in line_runs(line)}
    if str(number) not in runs:
        raise unknown("run", str(number), runs)
    return runs[str(number)]


def runs_between(line: Line, first: date, last: date) -> list[LineRun]:
    """List the runs that have entries on these days, or else the present one."""
    runs = line_runs(line)
    if len(runs) == 1:
        return runs
    entries = line.entries.filter(day__range=(first, last))
    # The present run has reached today, even if nothing has been entered since midnight.
    today = first <= line_clock(line).date() <= last
    found = [run for run in runs if (today and run.last is None) or run.of(entries).exists()]
    return found or runs[-1:]


@dataclass(frozen=True)
class RunChoice:
    """This is what templates/books/runs.html shows."""

    day: date
    runs: Sequence[LineRun]
    shown: LineRun
    error: str = ""

    @classmethod
    def of(cls, line: Line, first: date, last: date, asked: str | None) -> "RunChoice":
        """Unless one is asked for, the latest run of these days is shown."""
        runs = runs_between(line, first, last)
        if found := next((run for run in runs if str(run.number) == asked), None):
            return cls(first, runs, found)
        error = _("There is no such run on these days, so the latest is shown.")
        return cls(first, runs, runs[-1], error if asked else "")

    @property
    def earlier(self) -> str:
        """Give the number of the run that is shown, for a link, if that run is over."""
        return "" if self.shown.last is None else str(self.shown.number)
