"""Writes the journal. Every operation comes through `enter`, and every entry through `append`."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import datetime

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from blockbook.db import deadlines, statements
from blockbook.journal import state
from blockbook.journal.locks import Archived, locked
from blockbook.journal.models import Entry
from blockbook.journal.projection import PROJECTIONS
from blockbook.journal.receipts import Idempotency
from blockbook.journal.record import CHANGE_LINE, Record, Refused
from blockbook.lines.clock import leeway, line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from interlock import Event, Malformed, Operation, Refusal, Role, decide, explain, read_operation
from interlock.engine.catalogue import declaration_for
from interlock.engine.meanings import cite
from interlock.model.fields import Drawn, EntryNumber
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_AT_ONCE = 1000

committed = Signal()
"""This is sent with `line_id` once new entries, or other changes to the line, are durable."""


class Stale(Exception):
    """The section or post has changed since the caller looked at it."""


class MalformedAt(Malformed):
    """One of the requests is malformed, and none was entered."""

    def __init__(self, index: int, error: Malformed) -> None:
        super().__init__(error.place, error.cause)
        self.index = index


@dataclass(frozen=True)
class Entered:
    line: Line
    entries: list[Entry]
    """The entries are in order, and only the last can be a refusal."""

    @property
    def refusal(self) -> Entry | None:
        return next((entry for entry in self.entries[-1:] if entry.record.refused), None)

    @property
    def accepted(self) -> list[Entry]:
        return self.entries[:-1] if self.refusal else self.entries


def enter(
    line_id: str,
    rights: Rights,
    requests: Sequence[object],
    *,
    once: Idempotency | None = None,
    seen: int | None = None,
    at: datetime | None = None,
) -> Entered:
    """Puts operations to the rules in order, and journals them, up to the first refusal.

    It is one transaction: if a request is malformed or not allowed, nothing is entered. With
    `seen`, the caller acts on the state as of that entry, and `Stale` is raised if it has moved on.
    `at` stands in for a training line's clock, to give it a past.
    """
    with locked(line_id, even_archived=True) as line:
        # In a group, a retry fails on its receipt's unique key, and then comes here by itself.
        if once and not deadlines.is_shared() and (earlier := once.earlier(line, rights.actor)):
            return Entered(line, earlier)
        if line.archived_at:
            raise Archived
        before = snapshot = state.snapshot_of(line)
        entries: list[Entry] = []
        now = at if at and line.layout.training else line_clock(line)
        for operation in _read(line, rights, requests, now):
            if seen is not None and before.last_change(line.layout, operation) > seen:
                raise Stale
            operation = with_random_fields(line, snapshot, with_cited(line, entries, operation))
            entry = _decide(line, snapshot, rights, operation)
            entries.append(entry)
            snapshot = snapshot.after(line.layout, entry)
            if entry.record.refused:
                break
        if entries:
            append(line, entries, snapshot, once)
    return Entered(line, entries)


def next_entry(
    line: Line, before: state.Snapshot, role: Role, event: Event, refused: Refused | None = None
) -> Entry:
    """Builds the entry that follows `before` in the chain, without storing it."""
    record = Record(line.pk, before.seq + 1, before.head, timezone.now(), role, event, refused)
    return Entry.of(record, line.layout.zone)


def append(
    line: Line, entries: list[Entry], after: state.Snapshot, once: Idempotency | None = None
) -> None:
    """Stores entries and all that follows from them. The caller must hold the line's lock."""
    Entry.append(entries)
    first, accepted = entries[0], Entered(line, entries).accepted
    if new_layout := first.op == CHANGE_LINE:
        line.state_parts.all().delete()
    with statements.together():
        state.store(line, after, since=-1 if new_layout else first.seq - 1)
        for projection in PROJECTIONS:
            projection(line).add(accepted)
        if once:
            once.keep(line, first.record.operation.actor, entries)
    _signal_on_commit(line.pk)


def touch(line: Line) -> None:
    """Makes screens refresh after a change that is not an entry. The line must be locked."""
    line.pulse += 1
    line.save(update_fields=["pulse"])
    _signal_on_commit(line.pk)


_unannounced: ContextVar[set[str] | None] = ContextVar("unannounced", default=None)


@contextmanager
def announcing_once() -> Iterator[None]:
    """Holds `committed` back to the end, so that screens redraw once for a quick run of entries."""
    lines: set[str] = set()
    before = _unannounced.set(lines)
    try:
        yield
    finally:
        _unannounced.reset(before)
        for line_id in lines:
            _signal(line_id)


def _signal(line_id: str) -> None:
    if (held_back := _unannounced.get()) is None:
        committed.send_robust(Line, line_id=line_id)
    else:
        held_back.add(line_id)


def _signal_on_commit(line_id: str) -> None:
    transaction.on_commit(lambda: _signal(line_id))


def _read(line: Line, rights: Rights, requests: Sequence[object], now: datetime) -> list[Operation]:
    operations = []
    for index, request in enumerate(requests):
        try:
            operation = read_operation(line.layout, request, now, rights.actor)
            operations.append(replace(operation, leeway=leeway(line)))
        except Malformed as error:
            raise MalformedAt(index, error) from None
    return operations


def with_cited(line: Line, unsaved: list[Entry], operation: Operation) -> Operation:
    """Looks up the entry that the operation cites, if it has such a field."""
    for field in declaration_for(line.layout, operation.op, operation.section).fields:
        if isinstance(field, EntryNumber):
            seq = operation.fields[field.name]
            entry = next((entry for entry in unsaved if entry.seq == seq), None)
            if entry := entry or line.entries.filter(seq=seq).first():
                record = entry.record
                cited = cite(line.layout_at(seq), record.event, accepted=not record.refused)
                section = entry.section if entry.post == operation.post else operation.section
                return replace(operation, cited=cited, section=section)
    return operation


def with_random_fields(line: Line, snapshot: state.Snapshot, operation: Operation) -> Operation:
    """Draws values such as an E.S. 460 number at random, so that the rules stay deterministic."""
    for field in declaration_for(line.layout, operation.op, operation.section).fields:
        if isinstance(field, Drawn) and field.name not in operation.fields:
            drawn = secrets.choice(field.lots(snapshot.state, operation))
            operation = replace(operation, fields={**operation.fields, field.name: drawn})
    return operation


def _decide(line: Line, snapshot: state.Snapshot, rights: Rights, operation: Operation) -> Entry:
    layout, op = line.layout, operation.op
    role = rights.role_for(layout, snapshot.state, operation)
    outcome, refused = decide(layout, snapshot.state, operation), None
    if isinstance(outcome, Refusal):
        refused = Refused(outcome.code, outcome.rule, explain(outcome), outcome.offers_stop)
        label = say(declaration_for(layout, op, operation.section).label)
        outcome = Event(operation, say(_("Refused: {step}."), step=label))
    return next_entry(line, snapshot, role, outcome, refused)
