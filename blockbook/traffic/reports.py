"""Reads journal entries as reports about trains."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol

import msgspec

from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from interlock import Operation
from interlock.engine.meanings import operations_meaning, train_event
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


def run_operations() -> list[str]:
    """List the operations that a query must fetch so that runs come out right."""
    return operations_meaning(*POINTS, *WITHOUT_A_MOVEMENT)


def last_movement(line: Line, section: str, train: str, before: int | None = None) -> Report | None:
    """Find a train's last report in a section, also if it had another number then."""
    accepted = Entry.objects.filter(line=line, section=section, outcome=ACCEPTED)
    accepted = accepted.filter(seq__lt=before or line.seq + 1).order_by("-seq")
    entry = accepted.filter(train=train, op__in=operations_meaning(*POINTS)).first()
    # A number comes back every day, so the entry that was found may be of an earlier train.
    since = max(entry.seq if entry else 0, line.seq - RENUMBERED_WITHIN)
    for row in accepted.filter(seq__gt=since, op__in=operations_meaning(Meaning.RENUMBERS)):
        if row.record.operation.fields["becomes"] == train:
            return last_movement(line, section, row.train, before=row.seq)
    if entry and entry.seq < line.rewound_at and line.fresh_starts.filter(seq__gt=entry.seq):
        return None
    return report_of(line, entry) if entry else None
