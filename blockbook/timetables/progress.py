"""How far each planned train has come, going by the journal."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import msgspec

from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line, layout_of
from blockbook.timetables import plan
from blockbook.timetables.paths import Leg, hops, legs
from blockbook.traffic.runs import ARRIVALS, MOVEMENTS
from interlock import Layout

EARLIEST, LATEST = timedelta(hours=6), timedelta(hours=18)
"""A number runs again the next day. Reports this near to a planned start are of that train."""
SETBACKS = ("X", "cancel")


@dataclass(frozen=True)
class Report:
    post: str
    section: str
    time: datetime
    op: str = ""
    towards: str = ""
    """The end of the section that the train runs to."""


@dataclass(frozen=True)
class Progress:
    train: plan.Train
    legs: list[Leg]
    hops: list[Leg]
    reports: list[Report]
    """Of its movements along its planned way, one for each."""
    entered: int
    """How many of its legs it has entered."""
    arrived: int
    """And how many it has come to the end of."""
    hops_entered: int = 0
    setback: str = ""
    """The op that refused or cancelled it, until it is offered there again."""

    @property
    def next_leg(self) -> Leg | None:
        """The one that it has yet to enter."""
        return self.legs[self.entered] if self.entered < len(self.legs) else None

    @property
    def is_standing(self) -> bool:
        return self.arrived == self.entered

    def delay(self, now: datetime) -> timedelta:
        """It grows while the next report is overdue, and a planned stop makes up for some."""
        if not self.legs:
            return timedelta()
        if not self.is_standing:
            lost = self.reports[-1].time - self.hops[self.hops_entered - 1].departure
            return max(timedelta(), lost, now - self.legs[self.entered - 1].arrival)
        if self.next_leg:
            return max(timedelta(), now - self.next_leg.departure)
        return max(timedelta(), self.reports[-1].time - self.legs[-1].arrival)


@dataclass
class _Written:
    time: datetime
    fields: dict[str, object] = field(default_factory=dict)


def _reports(line: Line, now: datetime, numbers: Collection[str]) -> dict[str, list[Report]]:
    layout = line.layout
    today = now.astimezone(layout.zone).date()
    days = [today + timedelta(days=days) for days in (-1, 0, 1)]
    entries = line.entries.filter(
        day__in=days, op__in=[*MOVEMENTS, "A", *SETBACKS], outcome=ACCEPTED
    )
    found = defaultdict(list)
    # Sorted and cut here: asked to do it, the database may walk the whole journal in order of seq.
    for seq, op, train, post, section, body in sorted(
        entries.values_list("seq", "op", "train", "post", "section", "body")
    ):
        if seq > line.rewound_at and train in numbers and section in layout.sections:
            written = msgspec.json.decode(body, type=_Written)
            if written.fields.get("complete") is not False:
                end = post if op in ARRIVALS else layout.sections[section].far_end(post)
                towards = str(written.fields.get("towards", end))
                found[train].append(Report(post, section, written.time, op, towards))
    return found


@lru_cache(maxsize=4096)
def _route(description: str, train: plan.Train) -> tuple[list[Leg], list[Leg]]:
    """Every desk asks for it after every entry."""
    layout = layout_of(description)
    return legs(layout, train), list(hops(layout, train))


def _places(layout: Layout, route: list[Leg]) -> list[tuple[tuple[str, str, str], int, int, int]]:
    """Each report to be expected, in order, with the legs entered and left and the hops entered."""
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
    """A train that was first reported part of the way along has the legs before behind it."""
    places = _places(layout, route) if reports else []
    expected = [place[0] for place in places]
    counted, reached = [], 0
    for report in reports:
        said = report.section, report.towards, report.post
        # Not news: a C or D after the movement, or an arrival written after the next departure.
        known = said in expected[max(reached - 2, 0) : reached]
        if report.op in MOVEMENTS and not known and said in expected[reached:]:
            reached = expected.index(said, reached) + 1
            counted.append(report)
    return (counted, *places[reached - 1][1:]) if reached else ([], 0, 0, 0)


def _setback(reports: list[Report]) -> str:
    latest = {report.section: report.op for report in reports}
    return next((op for op in latest.values() if op in SETBACKS), "")


def progress(line: Line, now: datetime) -> list[Progress]:
    """Of the trains that start from 18 hours before `now` to 18 hours after."""
    now = now.astimezone(UTC)
    near = [t for t in plan.around(line, now) if abs(t.calls[0].leaves - now) < LATEST]
    reports = _reports(line, now, {train.number.upper() for train in near}) if near else {}
    found = []
    for train in near:
        start, (route, blocks) = train.calls[0].leaves, _route(line.description, train)
        all_days = reports.get(train.number.upper(), ())
        own = [report for report in all_days if -EARLIEST <= report.time - start < LATEST]
        followed = _followed(line.layout, route, own)
        found.append(Progress(train, route, blocks, *followed, _setback(own)))
    return found
