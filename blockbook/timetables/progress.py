"""Works out each planned train's progress from the journal."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from blockbook.lines.models import Line, layout_of
from blockbook.timetables import plan
from blockbook.timetables.paths import Leg, hops, legs
from blockbook.timetables.train_numbers import LATEST, TrainNumbers, is_current
from blockbook.traffic.recent import TrainOf, recent
from blockbook.traffic.reports import Report
from blockbook.traffic.runs import Outcome, Passage
from interlock import Layout

Known = tuple[list[Report], list[Passage], str]
"""A train's reports, its setbacks, and the number that it last moved with."""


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
    typed: str = ""

    @property
    def known_as(self) -> str:
        """A train goes on under the number it last moved with, so the books show one train."""
        return self.typed or self.train.number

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
        return max(timedelta(), self.deviation(now))

    def deviation(self, now: datetime) -> timedelta:
        """Return the delay, or a negative time for a train that is running early."""
        if not self.legs:
            return timedelta()
        if not self.is_standing:
            lost = self.reports[-1].time - self.hops[self.hops_entered - 1].departure
            if self.reports[-1].presumed:
                # A train that is accepted early still waits for its time.
                lost = max(lost, timedelta())
            return max(lost, now - self.legs[self.entered - 1].arrival)
        lost = timedelta()
        if self.reports:
            lost = self.reports[-1].time - self.legs[self.arrived - 1].arrival
        if self.next_leg:
            return max(min(lost, timedelta()), now - self.next_leg.departure)
        return lost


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
    own, set_back, typed = known
    setback = next((each for each in set_back if _is_of(train, each.ended_by)), None)
    return Progress(train, route, blocks, *_followed(line.layout, route, own), setback, typed)


@lru_cache(maxsize=64)
def _matching(trains: tuple[plan.Train, ...]) -> TrainOf:
    """This is cached so that `recent` sees that the plan has not changed."""
    planned = lru_cache(maxsize=8192)(TrainNumbers(trains).planned)
    return lambda passage: planned(passage.train, (passage.told or passage.renumberings)[0].time)


# This has each line's last result by `id(train)`, since a train is slow to compare. A result holds
# on to its train, so the id is not reused. Every desk and robot asks after every entry.
_last: dict[str, tuple[str, dict[int, tuple[Known, Progress]]]] = {}


def progress(line: Line, now: datetime) -> list[Progress]:
    """Follow the trains that start from 18 hours before `now` to 18 hours after."""
    now = now.astimezone(UTC)
    near = tuple(t for t in plan.around(line, now) if abs(t.calls[0].leaves - now) < LATEST)
    if not near:
        return []
    news = recent(line, now.astimezone(line.layout.zone).date(), _matching(near))
    description, earlier = _last.get(line.pk, ("", {}))
    earlier, found = earlier if description == line.description else {}, {}
    for train in near:
        own = [report for report in news.reports.get(train.number, ()) if _is_of(train, report)]
        typed = news.typed.get(own[-1].seq, "") if own else ""
        known = own, news.setbacks.get(train.number, []), typed
        last = earlier.get(id(train))
        same = last and last[0] == known
        found[id(train)] = last if last and same else (known, _progress_of(line, train, known))
    _last[line.pk] = line.description, found
    return [found[id(train)][1] for train in near]


def _is_of(train: plan.Train, report: Report | None) -> bool:
    return report is not None and is_current(train, report.time)
