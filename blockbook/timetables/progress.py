"""Works out each planned train's progress from the journal."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property, lru_cache

from blockbook.lines.models import Line, layout_of
from blockbook.timetables import plan
from blockbook.timetables.paths import Leg, hops, legs
from blockbook.timetables.train_numbers import LATEST, is_current, numbers_of
from blockbook.traffic.recent import Recent, TrainOf, recent
from blockbook.traffic.reports import Report
from blockbook.traffic.runs import Outcome, Passage
from interlock import Layout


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

    @cached_property
    def ways_through(self) -> dict[str, list[tuple[int, Leg | None, Leg | None]]]:
        """By post, list each time that the train is there: the hops done, and those in and out."""
        found = defaultdict(list)
        ways = zip([None, *self.hops], [*self.hops, None], strict=True)
        for index, (inward, onward) in enumerate(ways):
            found[onward.start if onward else inward.end if inward else ""].append(
                (index, inward, onward)
            )
        return dict(found)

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


def _progress_of(line: Line, train: plan.Train, news: Recent) -> Progress:
    route, blocks = _route(line.description, train)
    own = [report for report in news.reports.get(train.number, ()) if _is_of(train, report)]
    typed = news.typed.get(own[-1].seq, "") if own else ""
    set_back = news.setbacks.get(train.number, ())
    setback = next((each for each in set_back if _is_of(train, each.ended_by)), None)
    return Progress(train, route, blocks, *_followed(line.layout, route, own), setback, typed)


@lru_cache(maxsize=64)
def _matching(trains: tuple[plan.Train, ...]) -> TrainOf:
    """This is cached so that `recent` sees that the plan has not changed."""
    planned = lru_cache(maxsize=8192)(numbers_of(trains).planned)
    return lambda passage: planned(passage.train, (passage.told or passage.renumberings)[0].time)


@dataclass(frozen=True)
class _Result:
    description: str
    news: Recent
    trains: tuple[plan.Train, ...]
    found: dict[int, Progress]
    """This goes by `id(train)`, since a train is slow to compare. `trains` keeps the ids in use."""


_last: dict[str, _Result] = {}
"""Every desk and robot asks after every entry, and an entry is news for one train at most."""


def progress(line: Line, now: datetime) -> list[Progress]:
    """Follow the trains that start from 18 hours before `now` to 18 hours after."""
    since, until = (now.astimezone(UTC) + way * LATEST for way in (-1, 1))
    near = tuple(t for t in plan.around(line, now) if since < t.calls[0].leaves < until)
    if not near:
        return []
    last = _last.get(line.pk)
    last = last if last and last.description == line.description else None
    same_plan = last is not None and last.trains == near
    train_of = last.news.train_of if last and same_plan else _matching(near)
    news = recent(line, now.astimezone(line.layout.zone).date(), train_of)
    if not (last and same_plan and last.news is news):
        found = {}
        for train in near:
            unchanged = last and news.agrees_with(last.news, train.number)
            earlier = last.found.get(id(train)) if last and unchanged else None
            found[id(train)] = earlier or _progress_of(line, train, news)
        last = _last[line.pk] = _Result(line.description, news, near, found)
    return list(last.found.values())


def _is_of(train: plan.Train, report: Report | None) -> bool:
    return report is not None and is_current(train, report.time)
