"""Rebuilds the line's state at any entry by replaying from the nearest cached state."""

import json
from typing import Any

import msgspec
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from blockbook.inquiry.models import KeptState
from blockbook.journal.state import Snapshot, parts, post_key, section_key
from blockbook.journal.verification import UNREADABLE, Broken, Replay
from blockbook.lines.models import Line, layout_of
from interlock import LineState, at_rest

EVERY = 250
"""A state is kept after each entry whose number is a multiple of this."""
MOST_FOR_A_PAGE = 10_000


class NotYet(Exception):
    """The entry is too far past the cached states. Each attempt caches more of them."""

    def __init__(self, reached: int) -> None:
        super().__init__(reached)
        self.reached = reached


def _signature(head: str, description: str, state: str) -> str:
    # `verify` does not check these rows, so an HMAC is needed to detect edits.
    content = "\n".join((head, description, state))
    return salted_hmac("blockbook.inquiry.past", content, algorithm="sha256").hexdigest()


def _kept(line: Line, replay: Replay) -> KeptState:
    snapshot, description = replay.snapshot, json.dumps(replay.description)
    state = msgspec.json.encode([dict(parts(snapshot.state)), dict(snapshot.changed)]).decode()
    mac = _signature(replay.head, description, state)
    return KeptState(line=line, seq=replay.seq, description=description, state=state, signature=mac)


def _resumed(line: Line, kept: KeptState) -> Replay:
    head = line.entries.filter(seq=kept.seq).values_list("hash", flat=True).first() or ""
    if kept.signature != _signature(head, kept.description, kept.state):
        raise ValueError("the kept state does not belong to this journal")
    layout = layout_of(kept.description)
    rest = at_rest(layout)
    values, changed = msgspec.json.decode(
        kept.state, type=tuple[dict[str, msgspec.Raw], dict[str, int]]
    )
    read: dict[str, Any] = {
        key: msgspec.json.decode(values[key], type=type(part)) for key, part in parts(rest)
    }
    state = LineState(
        {section: read[section_key(section)] for section in rest.sections},
        {post: read[post_key(post)] for post in rest.posts},
    )
    replay = Replay()
    replay.seq, replay.head = kept.seq, head
    replay.description, replay.layout = json.loads(kept.description), layout
    replay.snapshot = Snapshot(kept.seq, head, state, changed)
    return replay


def _nearest(line: Line, seq: int) -> Replay:
    if kept := line.kept_states.filter(seq__lte=seq).order_by("-seq").first():
        try:
            return _resumed(line, kept)
        except (*UNREADABLE, msgspec.MsgspecError):
            # Another journal, secret key or release wrote this row, so the rest are stale too.
            line.kept_states.all().delete()
    return Replay()


def stood_at(line: Line, seq: int, most: int = MOST_FOR_A_PAGE) -> Replay:
    """Replay up to entry `seq`, reading at most `most` entries. Raise `NotYet` or `Broken`."""
    replay = _nearest(line, seq)
    until = min(seq, max(replay.seq, 0) + most)
    for chunk in line.entries.filter(seq__gt=replay.seq, seq__lte=until).in_chunks():
        keep = []
        for entry in chunk:
            replay.take(entry)
            if entry.seq and entry.seq % EVERY == 0:
                keep.append(_kept(line, replay))
        # A concurrent replay produces identical rows, so conflicts are harmless.
        KeptState.objects.bulk_create(keep, ignore_conflicts=True)
    if replay.seq < until:
        raise Broken(replay.seq + 1, _("it is missing, or out of its place"))
    if until < seq:
        raise NotYet(until)
    return replay
