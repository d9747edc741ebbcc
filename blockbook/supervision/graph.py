"""The time–distance graph, for templates/supervision/graph.html.

Coordinates are percentages, so that the graph fills any screen while its text keeps its size.
The page needs no script. With js/graph.js it can be zoomed, and shows more numbers as it grows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise
from typing import NamedTuple

from blockbook.supervision.graph_points import DayPoints, Point, Trace
from blockbook.supervision.graph_sheet import MARGIN, Sheet, ems
from interlock import Layout
from interlock.model.clock import time_of_day

# These sizes are in pixels.
LABEL_SIZE, LABEL_HEIGHT, TIME_HEIGHT = 11, 15, 17


class Label(NamedTuple):
    """A train's number is centred on a point of the sheet, and then moved down by `dy` pixels."""

    x: float
    y: float
    dy: int = 0


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    point: Point
    time: str
    at_foot: bool


@dataclass
class Path:
    train: str
    marks: list[Mark]
    label: Label | None = None
    """This is None if there is no room for the number."""

    @property
    def falls(self) -> bool:
        first = self.marks[0].y
        last = next((mark.y for mark in reversed(self.marks) if mark.y != first), first)
        # A single point has no direction, but a train that starts at the bottom must rise.
        return last > first if last != first else not self.marks[0].at_foot

    @property
    def points(self) -> str:
        return " ".join(f"{mark.x},{mark.y}" for mark in self.marks)

    @property
    def places(self) -> Iterator[Label]:
        """Yield the places for the number, best first: the start, along the way, the end."""
        yield Label(self.marks[0].x, self.marks[0].y, -11 if self.falls else 11)
        for one, two in pairwise(self.marks):
            if one.y != two.y:
                yield Label(round((one.x + two.x) / 2, 3), round((one.y + two.y) / 2, 3))
        yield Label(self.marks[-1].x, self.marks[-1].y, 11 if self.falls else -11)


@dataclass(frozen=True)
class Graph:
    sheet: Sheet
    paths: list[Path]
    planned: list[Path]
    incidents: list[Mark]
    now: float | None

    @property
    def yet_to_run(self) -> list[Path]:
        """List the planned paths that need a label. The others are labelled on their real run."""
        ran = {path.train for path in self.paths}
        return [path for path in self.planned if path.train.upper() not in ran]


def _mark(sheet: Sheet, point: Point) -> Mark:
    time = time_of_day(point.time, sheet.layout.zone)
    return Mark(sheet.x(point.time), sheet.y(point), point, time, sheet.at_foot(point))


def _pieces(sheet: Sheet, run: Trace) -> Iterator[list[Mark]]:
    """Break a run where it leaves a band, or goes from one end of a ring's band to the other."""
    piece: list[Mark] = []
    for point in run.points:
        band = sheet.band(point)
        mark = None if band is None else _mark(sheet, point)
        if piece:
            last = piece[-1].point
            jumps = last.post == point.post and last.section != point.section
            if not mark or band != sheet.band(last) or (jumps and mark.y != piece[-1].y):
                yield piece
                piece = []
        piece += [mark] if mark else []
    if piece:
        yield piece


def _paths(sheet: Sheet, runs: Sequence[Trace]) -> list[Path]:
    paths = (Path(run.train, marks) for run in runs for marks in _pieces(sheet, run))
    return sorted(paths, key=lambda path: path.marks[0].x)


def _label(sheet: Sheet, paths: Sequence[Path]) -> None:
    """Give each number the first place that is free. A larger sheet only moves them apart."""
    taken: dict[int, list[tuple[float, float, float, float]]] = defaultdict(list)
    for top in sheet.tops:
        y = top * sheet.height / 100 - MARGIN
        for hour in range(sheet.hours + 1):
            taken[hour].append((0, sheet.width, y, y + TIME_HEIGHT * sheet.time_lines))
    for path in paths:
        half = ems(path.train) * LABEL_SIZE / 2 + 1
        for label in path.places:
            x = max(half, min(label.x * sheet.width / 100, sheet.width - half))
            y = label.y * sheet.height / 100 + label.dy - LABEL_HEIGHT / 2
            box = left, right, top, foot = x - half, x + half, y, y + LABEL_HEIGHT
            first, last = (int(edge / sheet.width * sheet.hours) for edge in (left, right))
            near = [taken[hour] for hour in range(first, last + 1)]
            others = (other for boxes in near for other in boxes)
            if not any(a < right and left < b and c < foot and top < d for a, b, c, d in others):
                path.label = label._replace(x=round(x / sheet.width * 100, 3))
                for boxes in near:
                    boxes.append(box)
                break


def plot(
    layout: Layout,
    traffic: DayPoints,
    now: datetime | None = None,
    planned: Sequence[Trace] = (),
    route: int | None = None,
) -> Graph | None:
    """Build the graph, or None if it is empty. `planned` runs are drawn faintly, behind.

    With `route`, which counts from 1, only that route's band is drawn.
    """
    points = [point for run in (*traffic.runs, *planned) for point in run.points]
    moments = [point.time.astimezone(UTC) for point in (*points, *traffic.incidents)]
    if not moments:
        return None
    sheet = Sheet(layout, [*moments, now.astimezone(UTC)] if now else moments, route)
    graph = Graph(
        sheet=sheet,
        paths=_paths(sheet, traffic.runs),
        planned=_paths(sheet, planned),
        incidents=[_mark(sheet, p) for p in traffic.incidents if sheet.band(p) is not None],
        now=sheet.x(now) if now else None,
    )
    _label(sheet, [*graph.paths, *graph.yet_to_run])
    return graph
