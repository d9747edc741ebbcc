"""The time–distance graph, for templates/supervision/graph.html.

Coordinates are percentages, so that the graph fills any screen while its text keeps its size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import accumulate, groupby, pairwise
from math import copysign
from typing import Any

from blockbook.diagram.routes import Route, routes
from blockbook.supervision.graph_points import DayPoints, Point, Trace
from interlock import Layout
from interlock.model.clock import time_of_day

# These sizes are in pixels, at the graph's smallest size.
HOUR_WIDTH, LEAST_WIDTH, LABEL_WIDTH = 44, 520, 32
USUAL_PITCH, LEAST_PITCH, LEAST_HEIGHT, MARGIN, BRANCH_GAP = 34, 20, 200, 48, 64
HOUR, LEAST_HOURS = timedelta(hours=1), 2


def _pitches(layout: Layout, route: Route, pitch: float) -> list[float]:
    """Space the posts to scale if all have a km, but never so close that names overlap."""
    kms = [km for post in route.posts if (km := layout.posts[post].km) is not None]
    gaps = [abs(after - before) for before, after in pairwise(kms)]
    if len(kms) < len(route.posts) or not sum(gaps):
        return [pitch] * len(route.sections)
    return [max(LEAST_PITCH, gap / sum(gaps) * len(gaps) * pitch) for gap in gaps]


class Sheet:
    """The graph's axes. Time runs to the right, and each route has its own band."""

    def __init__(self, layout: Layout, moments: Sequence[datetime]) -> None:
        self.layout = layout
        first = min(moments).astimezone(layout.zone).replace(minute=0, second=0, microsecond=0)
        self.start = first.astimezone(UTC)
        self.hours = max(LEAST_HOURS, (max(moments) - self.start) // HOUR + 1)
        self.width = max(LEAST_WIDTH, self.hours * HOUR_WIDTH)

        bands = [route for route in routes(layout) if route.sections]
        pitch = max(USUAL_PITCH, LEAST_HEIGHT / (sum(len(r.sections) for r in bands) or 1))
        self._rows: list[tuple[str, float]] = []
        self._places: dict[tuple[str, str], tuple[int, float]] = {}
        top = float(MARGIN)
        for band, route in enumerate(bands):
            ys = accumulate(_pitches(layout, route, pitch), initial=top)
            rows = list(zip(route.posts, ys, strict=True))
            for section, ends in zip(route.sections, pairwise(rows), strict=True):
                self._places |= {(section.id, post): (band, y) for post, y in ends}
            self._rows += rows
            top = rows[-1][1] + BRANCH_GAP
        self.last_post = self._rows[-1][0] if self._rows else ""
        self.height = round(top - BRANCH_GAP + MARGIN * 0.7)

    def x(self, moment: datetime) -> float:
        return round((moment.astimezone(UTC) - self.start) / (self.hours * HOUR) * 100, 3)

    def y(self, point: Point) -> float:
        y = self._places[point.section, point.post][1]
        if end := self._places.get((point.section, point.towards)):
            y += copysign(min(abs(end[1] - y) / 2, USUAL_PITCH), end[1] - y)
        return round(y / self.height * 100, 3)

    def band(self, point: Point) -> int | None:
        """Return the point's band, or None if the line no longer has that place."""
        place = self._places.get((point.section, point.post))
        return place[0] if place else None

    @property
    def posts(self) -> list[dict[str, Any]]:
        return [
            {"post": self.layout.posts[post], "y": round(y / self.height * 100, 3)}
            for post, y in self._rows
        ]

    @property
    def rulings(self) -> Iterator[dict[str, Any]]:
        minutes = 10 if self.hours <= 8 else 30
        for after in range(0, self.hours * 60, minutes):
            moment = self.start + timedelta(minutes=after)
            time, _space, zone = time_of_day(moment, self.layout.zone).partition(" ")
            yield {"x": self.x(moment), "time": "" if after % 60 else time, "zone": zone}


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
    tier: int = 0
    """A higher tier moves the label outwards, so that it clears the previous one."""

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
    def label_offset(self) -> int:
        return -8 - 11 * self.tier if self.falls else 16 + 11 * self.tier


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
    return Mark(sheet.x(point.time), sheet.y(point), point, time, point.post == sheet.last_post)


def _paths(sheet: Sheet, runs: Sequence[Trace]) -> list[Path]:
    paths = [
        Path(run.train, [_mark(sheet, point) for point in points])
        for run in runs
        for band, points in groupby(run.points, sheet.band)
        if band is not None
    ]
    paths.sort(key=lambda path: path.marks[0].x)
    before: dict[tuple[float, bool], Path] = {}
    for path in paths:
        start = path.marks[0]
        last = before.get((start.y, path.falls))
        if last and (start.x - last.marks[0].x) / 100 * sheet.width < LABEL_WIDTH:
            path.tier = 1 - last.tier
        before[start.y, path.falls] = path
    return paths


def plot(
    layout: Layout, traffic: DayPoints, now: datetime | None = None, planned: Sequence[Trace] = ()
) -> Graph | None:
    """Build the graph, or None if it is empty. `planned` runs are drawn faintly, behind."""
    points = [point for run in (*traffic.runs, *planned) for point in run.points]
    moments = [point.time.astimezone(UTC) for point in (*points, *traffic.incidents)]
    if not moments:
        return None
    sheet = Sheet(layout, [*moments, now.astimezone(UTC)] if now else moments)
    return Graph(
        sheet=sheet,
        paths=_paths(sheet, traffic.runs),
        planned=_paths(sheet, planned),
        incidents=[_mark(sheet, p) for p in traffic.incidents if sheet.band(p) is not None],
        now=sheet.x(now) if now else None,
    )
