"""Stores a line's current state in parts, and caches it between requests."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import msgspec

from blockbook.db import statements
from blockbook.db.prepared import first
from blockbook.journal.models import Entry, StatePart, entries_between
from blockbook.journal.record import CHANGE_LINE, OPEN_LINE
from blockbook.lines.models import Line, line_with_id
from interlock import Layout, LineState, Operation, at_rest, evolve, read_layout
from interlock.engine.alterations import carried_over, touched
from interlock.engine.catalogue import POST_STEPS
from interlock.post.duty import SIGN_ON

FEW_ENTRIES = 8


def section_key(section: str) -> str:
    return f"section:{section}"


def post_key(post: str) -> str:
    return f"post:{post}"


def parts(state: LineState) -> Iterator[tuple[str, object]]:
    yield from ((section_key(section), part) for section, part in state.sections.items())
    yield from ((post_key(post), part) for post, part in state.posts.items())


def _changes(before: LineState, after: LineState) -> Iterator[str]:
    # `evolve` hands on untouched parts as they are, so identity finds the changed ones quickly.
    for key, old, new in (
        (section_key, before.sections, after.sections),
        (post_key, before.posts, after.posts),
    ):
        if old is not new:
            yield from (key(name) for name, part in new.items() if part is not old.get(name))


@dataclass(frozen=True)
class Snapshot:
    seq: int
    head: str
    state: LineState
    changed: Mapping[str, int]
    """This maps each part to the entry that last changed it."""

    @classmethod
    def opening(cls, layout: Layout, title_page: Entry) -> "Snapshot":
        state = at_rest(layout)
        return cls(0, title_page.hash, state, {key: 0 for key, _ in parts(state)})

    def part(self, key: str) -> object:
        name = key.partition(":")[2]
        return self.state.posts[name] if key == post_key(name) else self.state.sections[name]

    def last_change_around(self, layout: Layout, post: str) -> int:
        keys = (post_key(post), *(section_key(section.id) for section in layout.sections_at(post)))
        return max(self.changed[key] for key in keys)

    def last_change(self, layout: Layout, operation: Operation) -> int:
        """Returns the seq of the last change to what the operation concerns.

        A sign-on concerns the post and all its sections, because the person accepts them as they
        are.
        """
        if operation.op == SIGN_ON.op:
            return self.last_change_around(layout, operation.post)
        at_post = operation.op in POST_STEPS
        return self.changed[post_key(operation.post) if at_post else section_key(operation.section)]

    def after(self, layout: Layout, entry: Entry) -> "Snapshot":
        """`layout` is the one that held before the entry."""
        if entry.op == CHANGE_LINE:
            return self._after_change(layout, entry)
        state, changed = self.state, self.changed
        if not entry.record.refused and entry.op != OPEN_LINE:
            state = evolve(layout, state, entry.record.event)
            changed = {**changed, **dict.fromkeys(_changes(self.state, state), entry.seq)}
        return Snapshot(entry.seq, entry.hash, state, changed)

    def _after_change(self, old: Layout, entry: Entry) -> "Snapshot":
        new = read_layout(entry.record.operation.fields["description"])
        state, changes = carried_over(old, new, self.state), touched(old, new)
        keys = {*map(section_key, changes.sections), *map(post_key, changes.posts)}
        changed = {key: entry.seq if key in keys else self.changed[key] for key, _ in parts(state)}
        return Snapshot(entry.seq, entry.hash, state, changed)


# The cache is by line. A head hash stands for the whole journal before it, so a snapshot with the
# line's head is right whichever process wrote the entries, and one that was rolled back never
# matches. The newest comes first. Earlier ones serve readers whom a writer has just overtaken.
_cache: dict[str, tuple[Snapshot, ...]] = {}


@lru_cache(maxsize=4096)
def _decoded(value: str, kind: Any) -> Any:
    return msgspec.json.decode(value, type=kind)


def stored(line: Line) -> Snapshot:
    """Reads the stored state in one statement, so that the parts and the head agree."""
    rows = list(line.state_parts.values_list("key", "value", "seq", "line__seq", "line__head"))
    *_, seq, head = rows[0]
    if seq > line.seq and Line.objects.only("editions").get(pk=line.pk).editions != line.editions:
        # The line was changed after the caller read it, and these parts fit the new description.
        line.refresh_from_db()
        return stored(line)
    values = {key: value for key, value, *_ in rows}
    rest = at_rest(line.layout)
    kinds: dict[str, Any] = {key: type(part) for key, part in parts(rest)}
    read = {key: _decoded(values[key], kind) for key, kind in kinds.items()}
    state = LineState(
        {section: read[section_key(section)] for section in rest.sections},
        {post: read[post_key(post)] for post in rest.posts},
    )
    return Snapshot(seq, head, state, {key: seq for key, _, seq, *_ in rows})


def _caught_up(line: Line, snapshot: Snapshot) -> Snapshot | None:
    """Applies a few entries from another process, which is cheaper than reading every part."""
    if not 0 < line.seq - snapshot.seq <= FEW_ENTRIES:
        return None
    for entry in entries_between(line.pk, snapshot.seq + 1, line.seq):
        if entry.op == CHANGE_LINE or entry.record.previous != snapshot.head:
            return None
        if line.layout_at(entry.seq) is not line.layout:
            return None
        snapshot = snapshot.after(line.layout, entry)
    return snapshot if snapshot.head == line.head else None


def _cached(line_id: str, head: str) -> Snapshot | None:
    return next((each for each in _cache.get(line_id, ()) if each.head == head), None)


def _keep(line_id: str, snapshot: Snapshot) -> Snapshot:
    _cache[line_id] = snapshot, *_cache.get(line_id, ())[:FEW_ENTRIES]
    return snapshot


def snapshot_of(line: Line) -> Snapshot:
    """Gives the state at the line's head, or a later one if the line was read some time ago."""
    newest = first(_cache.get(line.pk, ()))
    if newest and newest.head == line.head:
        return newest
    # If the cache is ahead, either the caller's line is old or the newest entry is not committed.
    now = line_with_id(line.pk) if newest and newest.seq > line.seq else None
    if now and now.editions == line.editions and (found := _cached(line.pk, now.head)):
        return found
    return _keep(line.pk, (newest and _caught_up(line, newest)) or stored(line))


def store(line: Line, snapshot: Snapshot, since: int) -> None:
    """Stores the head, and the parts that entries after `since` have changed."""
    for key, seq in snapshot.changed.items():
        if seq > since:
            value = msgspec.json.encode(snapshot.part(key)).decode()
            statements.put(StatePart, ("line", "key"), ("seq", "value"), (line.pk, key, seq, value))
    line.seq, line.head = snapshot.seq, snapshot.head
    statements.update(line, "seq", "head")
    _keep(line.pk, snapshot)
