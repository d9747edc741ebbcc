"""The axes of the time–distance graph."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise
from math import copysign
from statistics import median_low
from textwrap import wrap
from typing import Any, NamedTuple

from blockbook.diagram.routes import Route, routes
from blockbook.supervision.graph_points import Point
from interlock import Layout, Post
from interlock.model.clock import time_of_day
from interlock.model.layout import Halt

# These sizes are in pixels, at the graph's smallest size.
HOUR_WIDTH, LEAST_WIDTH, LINE_HEIGHT, NAME_GAP = 44, 520, 17, 4
USUAL_PITCH, LEAST_HEIGHT, ALONE_HEIGHT, MARGIN, FOOT = 34, 200, 380, 42, 26
HOUR, LEAST_HOURS = timedelta(hours=1), 2
LINE_LETTERS = 18
TIMES_APART = 480
"""A tall band repeats its times this often, so that some are always on the screen."""
OUTLIER = 4
"""No gap between places is drawn more than this many times as long as the usual one."""


def ems(text: str) -> float:
    """Overestimate the width of bold text, since the reader's font is not known."""
    narrow = sum(each.isdigit() or each.isspace() or each in "-./" for each in text)
    wide = sum(each in "mwMW@%" or ord(each) > 0x24F for each in text)
    return 0.72 * narrow + 1.15 * wide + 0.85 * (len(text) - narrow - wide)


def _lines(place: Post | Halt) -> list[str]:
    return wrap(place.name, LINE_LETTERS, break_long_words=False) or [place.name]


def _distances(layout: Layout, places: Sequence[Post | Halt]) -> list[float]:
    """A km belongs to one branch, so a leap at a junction is no distance. Nor is a missing km."""
    gaps = [
        0 if one.km is None or two.km is None else abs(two.km - one.km)
        for one, two in pairwise(places)
    ]
    usual = median_low([gap for gap in gaps if gap] or [1])
    found = []
    for gap, ends in zip(gaps, pairwise(places), strict=True):
        junction = any(e.id in layout.posts and len(layout.sections_at(e.id)) > 2 for e in ends)
        leap = junction and gap > OUTLIER * usual
        found.append(usual if leap or not gap else min(gap, OUTLIER * usual))
    return found


def _pitches(layout: Layout, places: Sequence[Post | Halt], height: float) -> list[float]:
    """Space the places to scale, but never so close that names overlap."""
    gaps = _distances(layout, places)
    scale = height / sum(gaps)
    return [
        max(gap * scale, NAME_GAP + LINE_HEIGHT * (len(_lines(one)) + len(_lines(two))) / 2)
        for gap, (one, two) in zip(gaps, pairwise(places), strict=True)
    ]


def _along(layout: Layout, route: Route) -> tuple[list[Post | Halt], list[str]]:
    """List a route's posts and halts, and the section between each and the next."""
    places: list[Post | Halt] = [layout.posts[route.posts[0]]]
    sections: list[str] = []
    for index, section in enumerate(route.sections):
        onward: list[Post | Halt] = [*route.halts(index), layout.posts[route.posts[index + 1]]]
        places += onward
        sections += [section.id] * len(onward)
    return places, sections


class Row(NamedTuple):
    post: Post | Halt
    y: float

    @property
    def is_halt(self) -> bool:
        return isinstance(self.post, Halt)

    @property
    def lines(self) -> list[tuple[str, float]]:
        """Break the name between words, and give each line its distance below the row, in em."""
        lines = _lines(self.post)
        middle = (len(lines) - 1) / 2
        return [(line, round((n - middle) * 1.15, 2)) for n, line in enumerate(lines)]


class Sheet:
    """Time runs to the right, and each route has its own band."""

    def __init__(
        self, layout: Layout, moments: Sequence[datetime], route: int | None = None
    ) -> None:
        self.layout = layout
        first = min(moments).astimezone(layout.zone).replace(minute=0, second=0, microsecond=0)
        self.start = first.astimezone(UTC)
        self.hours = max(LEAST_HOURS, (max(moments) - self.start) // HOUR + 1)
        self.width = max(LEAST_WIDTH, self.hours * HOUR_WIDTH)
        self.rulings = list(self._rulings())
        self.time_lines = 2 if any(ruling["zone"] for ruling in self.rulings) else 1

        bands = [each for each in routes(layout) if each.sections]
        bands, least = (bands[route - 1 : route], ALONE_HEIGHT) if route else (bands, LEAST_HEIGHT)
        pitch = max(USUAL_PITCH, least / (sum(len(each.sections) for each in bands) or 1))
        rows: list[Row] = []
        tops: list[float] = []
        self._places: dict[tuple[str, str], tuple[int, float]] = {}
        self._feet: list[float] = []
        foot = 0.0
        for band, each in enumerate(bands):
            places, sections = _along(layout, each)
            tops.append(foot + max(MARGIN, LINE_HEIGHT * len(_lines(places[0])) / 2))
            pitches = _pitches(layout, places, pitch * len(each.sections))
            own = list(map(Row, places, accumulate(pitches, initial=tops[-1])))
            for section, ends in zip(sections, pairwise(own), strict=True):
                self._places |= {(section, row.post.id): (band, row.y) for row in ends}
            for above, below in pairwise(own):
                if above.y - tops[-1] > TIMES_APART and own[-1].y - below.y > TIMES_APART / 4:
                    tops.append((above.y + below.y) / 2 + MARGIN * 0.75)
            rows += own
            self._feet.append(own[-1].y)
            foot = own[-1].y + max(FOOT, LINE_HEIGHT * len(_lines(places[-1])) / 2)
        self.height = round(foot) or LEAST_HEIGHT
        self.posts = [row._replace(y=self._share(row.y)) for row in rows]
        self.tops = [self._share(top) for top in tops]
        """A row of times stands in the margin above each of these."""

    def _share(self, y: float) -> float:
        return round(y / self.height * 100, 3)

    def _rulings(self) -> Iterator[dict[str, Any]]:
        for after in range(0, self.hours * 60, 10):
            moment = self.start + timedelta(minutes=after)
            time, _space, zone = time_of_day(moment, self.layout.zone).partition(" ")
            yield {"x": self.x(moment), "time": time, "zone": zone, "minutes": after % 60}

    @property
    def names_width(self) -> float:
        """This is in em."""
        widths = (ems(line) for row in self.posts for line, _dy in row.lines)
        return round(max(widths, default=0) + 1, 1)

    def x(self, moment: datetime) -> float:
        return round((moment.astimezone(UTC) - self.start) / (self.hours * HOUR) * 100, 3)

    def y(self, point: Point) -> float:
        y = self._places[point.section, point.post][1]
        if end := self._places.get((point.section, point.towards)):
            y += copysign(min(abs(end[1] - y) / 2, USUAL_PITCH), end[1] - y)
        return self._share(y)

    def band(self, point: Point) -> int | None:
        """Return the point's band, or None if that place is not on the sheet."""
        place = self._places.get((point.section, point.post))
        return place[0] if place else None

    def at_foot(self, point: Point) -> bool:
        band, y = self._places[point.section, point.post]
        return y == self._feet[band]
