"""Pairs each call with its answer, going by what the answering step declares."""

from datetime import timedelta

from blockbook.journal.models import Entry
from interlock import Layout
from interlock.engine.catalogue import declarations, step_for
from interlock.model.fields import TRAIN


def call_operations() -> set[str]:
    """List the calls and the answers of every block system."""
    answers = (step for steps in declarations().values() for step in steps if step.answer_to)
    return {op for step in answers for op in (step.op, *step.answer_to)}


def _waited(call: Entry, answer: Entry) -> timedelta:
    """Measure the wait by the line's clock, or by the written times for late entries."""
    first, second = call.record, answer.record
    if "late" in (*first.event.flags, *second.event.flags):
        return second.operation.time - first.operation.time
    return second.operation.now - first.operation.now


class Calls:
    """Tracks unanswered calls. Feed it accepted entries in journal order."""

    def __init__(self) -> None:
        self.waiting: dict[tuple[str, str, str, str], Entry] = {}

    def take(self, layout: Layout, entry: Entry) -> timedelta | None:
        """If the entry answers a call, give how long the call has waited."""
        section = layout.sections.get(entry.section)
        if not (section and (step := step_for(layout, entry.op, section.id))):
            return None
        towards = str(entry.record.operation.fields.get("towards", ""))
        if not step.answer_to:
            self.waiting[section.id, towards, entry.post, entry.op] = entry
            return None
        # In a series the call came from the nearest post in rear that is not switched out.
        end = entry.post if entry.post in section.ends else towards
        backwards = section.posts[::-1] if end == section.posts[-1] else section.posts
        for post in backwards[backwards.index(entry.post) + 1 :]:
            keys = ((section.id, towards, post, op) for op in step.answer_to)
            calls = [self.waiting.pop(key) for key in keys if key in self.waiting]
            if calls := [c for c in calls if TRAIN not in step.fields or c.train == entry.train]:
                return _waited(max(calls, key=lambda call: call.seq), entry)
        return None
