"""Checks a journal's hash chain, and compares all that is stored beside it with a replay."""

import json
from collections.abc import Callable

from django.utils.translation import gettext as _

from blockbook.journal import state
from blockbook.journal.canonical import sorted_json
from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.journal.projection import PROJECTIONS
from blockbook.journal.record import CHANGE_LINE, NO_HASH, Record, digest
from blockbook.lines.models import Line
from interlock import read_layout

UNREADABLE = (ValueError, KeyError, TypeError, AttributeError, AssertionError, IndexError)
"""Reading or replaying damaged content can raise any of these."""


class Broken(Exception):
    def __init__(self, seq: int, cause: str) -> None:
        super().__init__(_("entry %(seq)d: %(cause)s") % {"seq": seq, "cause": cause})
        self.seq = seq


class Replay:
    """Replays a journal from its title page. Each entry must follow from those before it."""

    def __init__(self) -> None:
        self.seq, self.head = -1, NO_HASH
        self.editions: list[list[int | str]] = []
        """This lists the entries so far that hold a description, in the form of `Line.editions`."""

    def take(self, entry: Entry) -> None:
        seq = self.seq + 1
        if entry.seq != seq:
            raise Broken(seq, _("it is missing, or out of its place"))
        if digest(entry.body) != entry.hash:
            raise Broken(seq, _("its content does not match its hash"))
        try:
            self._replay(entry, entry.record)
        except UNREADABLE as error:
            raise Broken(seq, _("it cannot be read (%(error)r)") % {"error": error}) from None
        self.seq, self.head = seq, entry.hash

    def _replay(self, entry: Entry, record: Record) -> None:
        if record.seq != entry.seq or record.previous != self.head:
            raise Broken(entry.seq, _("it does not follow from the entry before it"))
        if record.seq == 0:
            self.description = record.operation.fields["description"]
            self.layout = read_layout(self.description)
            self.snapshot = state.Snapshot.opening(self.layout, entry)
            self.editions.append([0, entry.hash])
        self.snapshot = self.snapshot.after(self.layout, entry)
        if entry.op == CHANGE_LINE:
            self.description = record.operation.fields["description"]
            self.layout = read_layout(self.description)
            self.editions.append([entry.seq, entry.hash])


def _editions(replay: Replay) -> list[list[int | str]]:
    return replay.editions if len(replay.editions) > 1 else []


def _check_columns(entry: Entry, replay: Replay) -> None:
    for name, value in Entry.columns(entry.record, replay.layout.zone).items():
        if getattr(entry, name) != value:
            raise Broken(entry.seq, _("its column “%(name)s” has been altered") % {"name": name})


def _stored_state(line: Line) -> state.Snapshot | None:
    try:
        return state.stored(line)
    except UNREADABLE:
        return None


def verify(line_id: str, progress: Callable[[int], object] = lambda seq: None) -> Replay:
    """Checks a line up to its present head, while it goes on working. Raises `Broken`."""
    with locked(line_id, even_archived=True) as line:
        stored = _stored_state(line)
        beyond = line.entries.filter(seq__gt=line.seq).order_by("seq").first()
        replay, projections = Replay(), [projection(line) for projection in PROJECTIONS]
        for projection in projections:
            projection.take_stock()
    for chunk in line.entries.filter(seq__lte=line.seq).in_chunks():
        for entry in chunk:
            replay.take(entry)
            _check_columns(entry, replay)
        for projection in projections:
            projection.compare(chunk)
        progress(replay.seq)

    # The chain comes first: a fault in it would explain any of the others.
    if replay.seq < line.seq:
        raise Broken(replay.seq + 1, _("it is missing, or out of its place"))
    if beyond:
        raise Broken(beyond.seq, _("it lies beyond the head that the line has on record"))
    if replay.head != line.head:
        raise Broken(replay.seq, _("it is not the head that the line has on record"))
    described = sorted_json(replay.description) == _normalised(line.description)
    if not described or line.editions != _editions(replay):
        latest = int(replay.editions[-1][0])
        raise Broken(latest, _("the line's stored description differs from it"))
    if stored != replay.snapshot:
        raise Broken(replay.seq, _("the stored state differs from a replay up to it"))
    if wrong := [(seq, f.name) for f in projections if (seq := f.first_mismatch()) is not None]:
        seq, name = min(wrong)
        cause = _("what is stored for it in %(name)s differs from the journal")
        raise Broken(seq, cause % {"name": name})
    return replay


def _normalised(text: str) -> str | None:
    try:
        return sorted_json(json.loads(text))
    except ValueError:
        return None


def rebuild(line_id: str, progress: Callable[[int], object] = lambda seq: None) -> Replay:
    """Rebuilds the description, state and projections from the journal. Raises `Broken`."""
    with locked(line_id, even_archived=True) as line:
        replay, projections = Replay(), [projection(line) for projection in PROJECTIONS]
        for projection in projections:
            projection.clear()
        for chunk in line.entries.all().in_chunks():
            for entry in chunk:
                replay.take(entry)
                _check_columns(entry, replay)
            for projection in projections:
                projection.add([entry for entry in chunk if not entry.record.refused])
            progress(replay.seq)
        # Without this check, a rebuild would hide a journal that was cut short or rewritten.
        if (replay.seq, replay.head) != (line.seq, line.head):
            raise Broken(replay.seq, _("it is not the head that the line has on record"))
        line.description, line.editions = json.dumps(replay.description), _editions(replay)
        line.save(update_fields=["description", "editions"])
        line.state_parts.all().delete()
        state.store(line, replay.snapshot, since=-1)
    return replay
