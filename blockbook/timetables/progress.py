"""Works out each planned train's progress from the journal."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from blockbook.lines.models import Line, layout_of
from blockbook.timetables import plan
from blockbook.timetables.paths import Leg, hops, legs
from blockbook.traffic.recent import recent
from blockbook.traffic.reports import Report
from blockbook.traffic.runs import Outcome, Passage
from interlock import Layout

EARLIEST, LATEST = timedelta(hours=6), timedelta(hours=18)
"""Numbers repeat daily, so a report belongs to a train only this close to its planned start."""
Known = tuple[list[Report], list[Passage]]


@dataclass(frozen=True)
class Progress:
    train: plan.Train
    legs: list[Leg]
    hops: list[Leg]
    reports: list[Report]
    """There is one report for each movement along the planned route."""
    entered: int
    """`entered` counts the legs that the train has entered, and `arrived` those it has finished."""
    arrived: int
    hops_entered: int = 0
    set_back: Passage | None = None
    """This passage came to nothing, and the train has not been offered there or moved since."""

    @property
    def setback(self) -> Outcome | None:
        return self.set_back.outcome if self.set_back else None

    @property
    def next_leg(self) -> Leg | None:
        """Return the first leg that the train has not entered."""
        return self.legs[self.entered] if self.entered < len(self.legs) else None

    @property
    def is_standing(self) -> bool:
        return self.arrived == self.entered

    def delay(self, now: datetime) -> timedelta:
        """Return the delay. It grows while a report is overdue, and a planned stop absorbs some."""
        if not self.legs:
            return timedelta()
        if not self.is_standing:
            lost = self.reports[-1].time - self.hops[self.hops_entered - 1].departure
            return max(timedelta(), lost, now - self.legs[self.entered - 1].arrival)
        if self.next_leg:
            return max(timedelta(), now - self.next_leg.departure)
        return max(timedelta(), self.reports[-1].time - self.legs[-1].arrival)


@lru_cache(maxsize=4096)
def _route(description: str, train: plan.Train) -> tuple[list[Leg], list[Leg]]:
    """Return the legs and hops. This is cached because every desk needs it after every entry."""
    layout = layout_of(description)
    return legs(layout, train), list(hops(layout, train))


def _places(layout: Layout, route: list[Leg]) -> list[tuple[tuple[str, str, str], int, int, int]]:
    """List expected reports in order, with counts of legs entered and left and hops entered."""
    found, behind = [], 0
    for index, leg in enumerate(route):
        posts = layout.sections[leg.section].posts
        if posts.index(leg.start) > posts.index(leg.end):
            posts = posts[::-1]
        for post in posts[posts.index(leg.start) : posts.index(leg.end)]:
            behind += 1
            found.append(((leg.section, posts[-1], post), index + 1, index, behind))
        found.append(((leg.section, posts[-1], leg.end), index + 1, index + 1, behind))
    return found


def _followed(
    layout: Layout, route: list[Leg], reports: list[Report]
) -> tuple[list[Report], int, int, int]:
    """Match reports to the route. Legs before a train's first report count as finished."""
    places = _places(layout, route) if reports else []
    expected = [place[0] for place in places]
    counted, reached = [], 0
    for report in reports:
        said = report.section, report.towards, report.post
        if said in expected[reached:]:
            reached = expected.index(said, reached) + 1
            counted.append(report)
    return (counted, *places[reached - 1][1:]) if reached else ([], 0, 0, 0)


def _progress_of(line: Line, train: plan.Train, known: Known) -> Progress:
    route, blocks = _route(line.description, train)
    reports, set_back = known
    followed = _followed(line.layout, route, [r for r in reports if _is_of(train, r)])
    setbacks = [each for each in set_back if _is_of(train, each.ended_by)]
    return Progress(train, route, blocks, *followed, next(iter(setbacks), None))


# This has each line's last result by `id(train)`, since a train is slow to hash. A result holds on
# to its train, so the id is not reused. Every desk and robot asks after every entry.
_last: dict[str, tuple[str, dict[int, tuple[Known, Progress]]]] = {}


def progress(line: Line, now: datetime) -> list[Progress]:
    """Follow the trains that start from 18 hours before `now` to 18 hours after."""
    now = now.astimezone(UTC)
    near = [t for t in plan.around(line, now) if abs(t.calls[0].leaves - now) < LATEST]
    if not near:
        return []
    news = recent(line, now.astimezone(line.layout.zone).date())
    description, earlier = _last.get(line.pk, ("", {}))
    earlier, found = earlier if description == line.description else {}, {}
    for train in near:
        number, last = train.number.upper(), earlier.get(id(train))
        known = news.reports.get(number, []), news.setbacks.get(number, [])
        same = last and last[0] == known
        found[id(train)] = last if last and same else (known, _progress_of(line, train, known))
    _last[line.pk] = line.description, found
    return [found[id(train)][1] for train in near]


def _is_of(train: plan.Train, report: Report | None) -> bool:
    return report is not None and -EARLIEST <= report.time - train.calls[0].leaves < LATEST
