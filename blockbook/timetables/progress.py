"""How far each planned train has come, going by the journal."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache

import msgspec

from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from blockbook.timetables import plan
from blockbook.timetables.paths import Leg, hops, legs
from interlock.catalogue import declarations

EARLIEST, LATEST = timedelta(hours=6), timedelta(hours=18)
"""A number runs again the next day. Reports this near to a planned start are of that train."""


@dataclass(frozen=True)
class Report:
    post: str
    section: str
    time: datetime


@dataclass(frozen=True)
class Progress:
    train: plan.Train
    legs: list[Leg]
    hops: list[Leg]
    reports: list[Report]
    entered: int
    """How many of its legs it has entered."""
    arrived: int
    """And how many it has come to the end of."""

    @property
    def next_leg(self) -> Leg | None:
        """The one that it has yet to enter."""
        return self.legs[self.entered] if self.entered < len(self.legs) else None

    @property
    def is_standing(self) -> bool:
        return self.arrived == self.entered


@dataclass
class _Written:
    time: datetime
    fields: dict[str, object] = field(default_factory=dict)


@cache
def _movements() -> list[str]:
    return [op for op, steps in declarations().items() if any(step.movement for step in steps)]


def _reports(line: Line, now: datetime, numbers: Collection[str]) -> dict[str, list[Report]]:
    today = now.astimezone(line.layout.zone).date()
    days = [today + timedelta(days=days) for days in (-1, 0, 1)]
    entries = line.entries.filter(
        day__in=days, seq__gt=line.rewound_at, op__in=_movements(), outcome=ACCEPTED
    )
    found = defaultdict(list)
    # Sorted here: asked to do it, the database may walk the whole journal in order of seq.
    for _seq, train, post, section, body in sorted(
        entries.values_list("seq", "train", "post", "section", "body")
    ):
        if train in numbers:
            written = msgspec.json.decode(body, type=_Written)
            if written.fields.get("complete") is not False:
                found[train].append(Report(post, section, written.time))
    return found


def _counted(route: list[Leg], reports: list[Report]) -> tuple[int, int]:
    """A train that was first reported part of the way along has the legs before behind it."""
    entered = arrived = 0
    for report in reports:
        for index in range(max(entered - 1, 0), len(route)):
            if (leg := route[index]).section == report.section:
                entered = index + 1
                arrived = max(arrived, index + (report.post == leg.end))
                break
    return entered, arrived


def progress(line: Line, now: datetime) -> list[Progress]:
    """Of the trains that start from 18 hours before `now` to 18 hours after."""
    near = [t for t in plan.around(line, now) if abs(t.calls[0].leaves - now) < LATEST]
    reports = _reports(line, now, {train.number for train in near}) if near else {}
    found = []
    for train in near:
        start, route = train.calls[0].leaves, legs(line.layout, train)
        own = [r for r in reports.get(train.number, ()) if -EARLIEST <= r.time - start < LATEST]
        blocks = list(hops(line.layout, train))
        found.append(Progress(train, route, blocks, own, *_counted(route, own)))
    return found
