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

COLUMNS = ("seq", "op", "train", "post", "section", "body")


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
    place = row.section, row.post, event.towards
    return Report(row.seq, event.meaning, row.train, *place, body.time, body.clock)


def run_operations() -> list[str]:
    """List the operations that a query must fetch so that runs come out right."""
    return operations_meaning(*MOVEMENTS, Meaning.RESETS)


def last_movement(line: Line, section: str, train: str) -> Report | None:
    moves = Entry.objects.filter(line=line, op__in=operations_meaning(*MOVEMENTS), outcome=ACCEPTED)
    entry = moves.filter(train=train, section=section).order_by("seq").last()
    return report_of(line, entry) if entry else None
