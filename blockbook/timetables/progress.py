"""Works out each planned train's progress from the journal."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any

from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line, layout_of
from blockbook.timetables import plan
from blockbook.timetables.paths import Leg, hops, legs
from blockbook.timetables.train_numbers import LATEST, TrainNumbers, is_current
from blockbook.traffic.reports import COLUMNS, Report
from blockbook.traffic.runs import SETBACKS, Outcome, Passage, Traffic
from interlock import Layout
from interlock.engine.meanings import operations_meaning
from interlock.model.rulebook import Meaning

_NO_NEWS = (Meaning.ACCEPTS, Meaning.WITHDRAWS)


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
            return max(lost, now - self.legs[self.entered - 1].arrival)
        lost = timedelta()
        if self.reports:
            lost = self.reports[-1].time - self.legs[self.arrived - 1].arrival
        if self.next_leg:
            return max(min(lost, timedelta()), now - self.next_leg.departure)
        return lost


def _traffic(line: Line, now: datetime) -> Traffic:
    today = now.astimezone(line.layout.zone).date()
    days = [today + timedelta(days=days) for days in (-1, 0, 1)]
    ops = operations_meaning(*(meaning for meaning in Meaning if meaning not in _NO_NEWS))
    entries = line.entries.filter(day__in=days, op__in=ops, outcome=ACCEPTED)
    # Sort and filter in Python, because the database might scan the whole journal to do it.
    rows: list[Any] = sorted(entries.values_list(*COLUMNS, named=True))
    return Traffic(line, (row for row in rows if row.seq > line.rewound_at))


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


def progress(line: Line, now: datetime) -> list[Progress]:
    """Follow the trains that start from 18 hours before `now` to 18 hours after."""
    now = now.astimezone(UTC)
    near = [t for t in plan.around(line, now) if abs(t.calls[0].leaves - now) < LATEST]
    traffic = _traffic(line, now) if near else Traffic(line)
    numbers = TrainNumbers(near)

    def planned_number(passage: Passage) -> str:
        return numbers.planned(passage.train, (passage.told or passage.renumberings)[0].time)

    reports: dict[str, list[Report]] = defaultdict(list)
    typed: dict[int, str] = {}
    for passage in traffic.passages:
        if passage.outcome not in SETBACKS:
            reports[planned_number(passage)] += passage.reports
            typed[passage.last.seq] = passage.train
    found, set_back = [], traffic.setbacks(planned_number)
    for train in near:
        route, blocks = _route(line.description, train)
        own = [report for report in reports[train.number] if _is_of(train, report)]
        followed = _followed(line.layout, route, own)
        setbacks = (p for p in set_back.get(train.number, ()) if _is_of(train, p.ended_by))
        last_typed = typed.get(own[-1].seq, "") if own else ""
        found.append(Progress(train, route, blocks, *followed, next(setbacks, None), last_typed))
    return found


def _is_of(train: plan.Train, report: Report | None) -> bool:
    return report is not None and is_current(train, report.time)
