"""Reads journal entries as reports about trains."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Protocol

import msgspec

from blockbook.db.prepared import first, prepared
from blockbook.journal.models import Entries, Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from interlock import Operation
from interlock.engine.meanings import (
    omits,
    operations_for_presuming,
    operations_meaning,
    train_event,
)
from interlock.model.rulebook import MOVEMENTS, Meaning

RENUMBERED_WITHIN = 5000
"""Only so many entries are searched for a renumbering, as no index finds a new number."""
COLUMNS = ("seq", "op", "train", "post", "section", "body")
POINTS = (*MOVEMENTS, Meaning.ADMITS)
"""These put a train at a post at a time."""
WITHOUT_A_MOVEMENT = (Meaning.RESETS, Meaning.RENUMBERS, Meaning.RETRACTS)
"""These change a run too, and their entries may name another train or none."""


class Row(Protocol):
    """An accepted entry, or just its `COLUMNS`, which are much quicker to fetch."""

    seq: int
    op: str
    train: str
    post: str
    section: str
    body: str


@dataclass(frozen=True, slots=True)
class Report:
    seq: int
    meaning: Meaning
    train: str
    section: str
    post: str
    towards: str
    time: datetime
    """This is the time that the post wrote."""
    entered_at: datetime
    """This is what the line's clock showed when the entry was made."""
    becomes: str = ""
    """A renumbering gives the train this number."""
    retracts: int = 0
    """An untrue correction takes back the entry with this seq."""
    wrong_line: bool = False
    """The train is offered against the direction of its track."""
    presumed: bool = False
    """Nobody reported this entry. Its time is the earliest at which the train can have left."""

    def not_before(self, arrival: "Report") -> "Report":
        """A train is often accepted onward while it is still coming."""
        entered_at = max(self.entered_at, arrival.entered_at)
        return replace(self, time=max(self.time, arrival.time), entered_at=entered_at)


@dataclass
class _Body:
    time: datetime
    clock: datetime
    fields: dict[str, Any] = field(default_factory=dict)


def report_of(line: Line, row: Row) -> Report | None:
    body = msgspec.json.decode(row.body, type=_Body)
    operation = Operation(
        row.op, row.post, row.section, body.clock, body.time, row.train, body.fields
    )
    if (event := train_event(line.layout_at(row.seq), operation)) is None:
        return None
    place = row.section, event.post, event.towards
    given = body.fields
    about = given.get("becomes", ""), given.get("entry", 0), given.get("wrong_line", False)
    return Report(row.seq, event.meaning, row.train, *place, body.time, body.clock, *about)


def presumed_entry(line: Line, report: Report) -> Report | None:
    """Where no departure is reported, a train is taken to leave on its acceptance."""
    layout = line.layout_at(report.seq)
    if report.meaning is not Meaning.ACCEPTS or not omits(layout, report.section, Meaning.ENTERS):
        return None
    sender = layout.sections[report.section].far_end(report.post)
    return replace(report, meaning=Meaning.ENTERS, post=sender, presumed=True)


def run_operations() -> list[str]:
    """List the operations that a query must fetch so that runs come out right."""
    presuming = operations_for_presuming(Meaning.ACCEPTS, Meaning.CANCELS)
    return operations_meaning(*POINTS, *WITHOUT_A_MOVEMENT) + presuming


def _after_its_arrival(line: Line, entry: Report) -> Report:
    ops = operations_meaning(Meaning.LEAVES, Meaning.PASSES, Meaning.EMERGES)
    later = line.entries.filter(seq__gt=entry.seq, train=entry.train, outcome=ACCEPTED)
    row = later.filter(post=entry.post, op__in=ops).order_by("seq").first()
    arrival = report_of(line, row) if row else None
    return entry.not_before(arrival) if arrival else entry


def _accepted(line_id: str, section: str, ops: tuple[str, ...], before: int) -> Entries:
    found = Entry.objects.filter(line=line_id, section=section, outcome=ACCEPTED, op__in=ops)
    return found.filter(seq__lt=before).order_by("-seq")


@prepared
def _last_of_train(
    line_id: str, section: str, ops: tuple[str, ...], before: int, train: str
) -> Entries:
    return _accepted(line_id, section, ops, before).filter(train=train)[:1]


@prepared
def _since(line_id: str, section: str, ops: tuple[str, ...], before: int, since: int) -> Entries:
    return _accepted(line_id, section, ops, before).filter(seq__gt=since)


def last_movement(line: Line, section: str, train: str, before: int | None = None) -> Report | None:
    """Find a train's last report in a section, also if it had another number then."""
    before, ops = before or line.seq + 1, operations_meaning(*POINTS)
    if omits(line.layout, section, Meaning.ENTERS):
        ops += operations_for_presuming(Meaning.ACCEPTS)
    entry = first(_last_of_train(line.pk, section, tuple(ops), before, train))
    # A number comes back every day, so the entry that was found may be of an earlier train.
    since = max(entry.seq if entry else 0, line.seq - RENUMBERED_WITHIN)
    renumbering = tuple(operations_meaning(Meaning.RENUMBERS))
    for row in _since(line.pk, section, renumbering, before, since):
        if row.record.operation.fields["becomes"] == train:
            return last_movement(line, section, row.train, before=row.seq)
    if entry and entry.seq < line.rewound_at and line.fresh_starts.filter(seq__gt=entry.seq):
        return None
    report = report_of(line, entry) if entry else None
    presumed = report and presumed_entry(line, report)
    return _after_its_arrival(line, presumed) if presumed else report
