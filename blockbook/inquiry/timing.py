"""Pairing entries: a train's entry with its arrival, and a call with its answer.

Both take accepted entries in the journal's order, and need no state of the line.
"""

from dataclasses import dataclass
from datetime import timedelta

from blockbook.journal.models import Entry
from interlock import Layout
from interlock.engine.catalogue import declarations
from interlock.systems.telephone import TABLE

_STEPS = [step for steps in declarations().values() for step in steps]
MOVEMENTS = frozenset(step.op for step in _STEPS if step.movement)
ANSWERS = frozenset(step.op for step in _STEPS if step.answers)
ASK_UNBLOCK, UNBLOCK = "ask_unblock", "unblock"
CALLS = frozenset({*TABLE, *(step.op for step in _STEPS if step.rings)}) - ANSWERS
ARRIVALS = frozenset({"D", "train_arrives", "train_ends"})
TIMED = MOVEMENTS | ANSWERS | CALLS | {ASK_UNBLOCK, UNBLOCK}


@dataclass(frozen=True)
class Pair:
    first: Entry
    second: Entry

    @property
    def written(self) -> timedelta:
        return self.second.record.operation.time - self.first.record.operation.time

    @property
    def waited(self) -> timedelta:
        """By the line's one clock, unless the entries were written up afterwards."""
        first, second = self.first.record, self.second.record
        if "late" in (*first.event.flags, *second.event.flags):
            return self.written
        return second.operation.now - first.operation.now


def _towards(entry: Entry) -> str:
    return str(entry.record.operation.fields.get("towards", ""))


class Runs:
    """Trains that run through a section, from one end to the other."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.under_way: dict[tuple[str, str], Entry] = {}

    def _at_an_end(self, entry: Entry) -> bool:
        section = self.layout.sections.get(entry.section)
        return entry.post in section.ends if section else not _towards(entry)

    def take(self, entry: Entry) -> Pair | None:
        if entry.op not in MOVEMENTS:
            return None
        key = entry.section, entry.train
        start = self.under_way.get(key)
        if entry.op in ARRIVALS or entry.post == _towards(entry):
            self.under_way.pop(key, None)
            if start and start.post != entry.post and self._at_an_end(entry):
                return Pair(start, entry)
        elif self._at_an_end(entry):
            # C only announces a train that the instruments have already seen enter.
            announced = start and start.post == entry.post and entry.op == "C" != start.op
            if not announced:
                self.under_way[key] = entry
        return None


class Calls:
    """Announcements, and requests for unblocking, that wait for another post."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.announced: dict[tuple[str, str], Entry] = {}
        self.rung: dict[str, dict[str, Entry]] = {}
        self.asked: dict[tuple[str, str], dict[str, Entry]] = {}

    def take(self, entry: Entry) -> Pair | None:
        call = None
        if entry.op == ASK_UNBLOCK:
            self.asked.setdefault((entry.section, _towards(entry)), {})[entry.post] = entry
        elif entry.op == UNBLOCK:
            call = self._request_for(entry)
        elif entry.op in TABLE and entry.op in ANSWERS:
            call = self.announced.pop((entry.section, entry.train), None)
        elif entry.op in TABLE:
            self.announced[entry.section, entry.train] = entry
        elif entry.op in ANSWERS:
            # An announcement in full has no letter: it is what the other post last rang for.
            rung = self.rung.pop(entry.section, {})
            call = next((call for post, call in rung.items() if post != entry.post), None)
        elif entry.op in CALLS:
            self.rung.setdefault(entry.section, {})[entry.post] = entry
        return Pair(call, entry) if call else None

    def _request_for(self, unblocking: Entry) -> Entry | None:
        """That of the nearest post in rear that has asked. Those between may be switched out."""
        towards = _towards(unblocking)
        waiting = self.asked.get((unblocking.section, towards), {})
        section = self.layout.sections.get(unblocking.section)
        if section and unblocking.post in section.posts:
            backwards = section.posts[::-1] if towards == section.posts[-1] else section.posts
            in_rear = backwards[backwards.index(unblocking.post) + 1 :]
        else:
            in_rear = tuple(post for post in waiting if post != unblocking.post)
        return next((waiting.pop(post) for post in in_rear if post in waiting), None)
