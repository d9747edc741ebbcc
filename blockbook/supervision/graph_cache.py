"""Caches a day's graph: every dashboard requests it after each entry, but few entries change it."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import lru_cache

from django.template.loader import render_to_string
from django.utils.translation import get_language

from blockbook.books.line_runs import LineRun, runs_between
from blockbook.lines.models import Line
from blockbook.supervision.graph import plot
from blockbook.supervision.graph_plan import as_planned
from blockbook.supervision.graph_points import DAY, latest_hashes, midnight, points_of
from blockbook.timetables import plan
from blockbook.timetables.train_numbers import TrainNumbers


@dataclass(frozen=True)
class RenderedGraph:
    html: str
    """This is empty if there is nothing to draw."""
    trains: int
    cut_short: bool
    planned: int


def _earlier_run(line: Line, day: date, today: bool) -> int:
    """Return the last seq to skip, so that a repeated day shows only its latest attempt."""
    if line.rewound_at and not today:
        last = line.entries.filter(day=day).order_by("-seq").values_list("seq", flat=True).first()
        return line.rewound_at if (last or 0) > line.rewound_at else 0
    return line.rewound_at


@lru_cache(maxsize=16)
def _render(
    line: Line,
    day: date,
    now: datetime | None,
    after: int,
    until: int | None,
    route: int | None,
    planned: tuple[plan.Train, ...],
    *_depends_on: object,
) -> RenderedGraph:
    traffic = points_of(line, day, after, until)
    number = TrainNumbers(planned).planned
    ran = [replace(run, train=number(run.train, run.points[0].time)) for run in traffic.runs]
    traffic = replace(traffic, runs=ran)
    runs = [as_planned(line.layout, train) for train in planned]
    graph = plot(line.layout_on(day), traffic, now, runs, route)
    html = (
        render_to_string("supervision/graph.html", {"line": line, "graph": graph}) if graph else ""
    )
    return RenderedGraph(
        html, len({run.train for run in traffic.runs}), traffic.cut_short, len(planned)
    )


def graph_of(
    line: Line, day: date, now: datetime, route: int | None = None, run: LineRun | None = None
) -> RenderedGraph:
    """Without `run`, the day's latest is drawn."""
    run = run or runs_between(line, day, day)[-1]
    going_on = run.last is None and day == now.date()
    minute = now.astimezone(UTC).replace(second=0, microsecond=0) if going_on else None
    start = midnight(day, line.layout.zone)
    planned = tuple(t for t in plan.planned(line, day - DAY, day) if t.calls[-1].arrives >= start)
    after = max(run.first, _earlier_run(line, day, going_on) if run.last is None else 0)
    depends_on = line.description, *latest_hashes(line, day), get_language()
    return _render(line, day, minute, after, run.last, route, planned, *depends_on)
