"""Changes a line's description. The change is an entry, which holds the whole description."""

import json
from collections.abc import Mapping
from typing import Any

from blockbook.journal import state
from blockbook.journal.canonical import sorted_json
from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.journal.record import CHANGE_LINE
from blockbook.journal.writer import append, next_entry, touch
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from interlock import Event, Layout, Malformed, Operation, Phrase, Role, read_layout
from interlock.engine.alterations import fault_open, obstacles, touched
from interlock.engine.description import ID
from interlock.model.fields import blank
from interlock.model.operation import Settled
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

FIXED = ("id", "kind", "timezone")


class NotAtRest(Exception):
    def __init__(self, cause: Phrase) -> None:
        super().__init__(cause)
        self.cause = cause


def _read(line: Line, description: object) -> tuple[dict[str, Any], Layout]:
    """Returns the whole description, with the fixed fields that the caller may leave out."""
    new = read_layout(description)
    assert isinstance(description, Mapping)
    present, whole = json.loads(line.description), dict(description)
    same = {
        "id": blank(whole.get("id")) or ID.read(whole["id"]) == line.pk,
        "kind": new.kind == line.layout.kind,
        "timezone": str(new.zone) == str(line.layout.zone),
    }
    for name in FIXED:
        if not blank(whole.pop(name, None)) and not same[name]:
            raise Malformed(name, say(_("A line keeps its id, its kind and its time zone.")))
    whole |= {name: present[name] for name in FIXED if name in present}
    # The keys are sorted now, because a replay will read them in that order.
    whole = json.loads(sorted_json(whole))
    return whole, read_layout(whole)


def _left_behind(line: Line, new: Layout) -> tuple[Settled, ...]:
    """Settles the alerts of a section that goes or changes system, as no later entry could."""
    kept = {(section.id, section.system) for section in new.sections.values()}
    gone = [s.id for s in line.layout.sections.values() if (s.id, s.system) not in kept]
    alerts = line.alerts.open().filter(section__in=gone).exclude(latest=None)
    return tuple(Settled(*cause) for cause in sorted({(a.kind, a.section) for a in alerts}))


def change_line(line: Line, rights: Rights, description: object) -> Entry:
    """Raises `PermissionDenied`, `Malformed` or `NotAtRest`, and then enters nothing.

    The present description again makes no entry, and gives the one that holds it. `line` is
    brought up to date.
    """
    rights.require_administrator()
    with locked(line.pk) as held:
        entry = _change(held, rights, description)
    line.refresh_from_db()
    return entry


def _change(line: Line, rights: Rights, description: object) -> Entry:
    whole, new = _read(line, description)
    editions = line.editions or [[0, line.entries.get(seq=0).hash]]
    if whole == json.loads(line.description):
        return line.entries.get(seq=editions[-1][0])
    old, before = line.layout, state.snapshot_of(line)
    if cause := next(obstacles(old, new, before.state), None):
        raise NotAtRest(cause)
    # The register also knows of faults that the rules have no need to remember.
    if fault := line.faults.open().filter(section__in=touched(old, new).sections).first():
        raise NotAtRest(fault_open(old, fault.section))

    now, fields = line_clock(line), {"description": whole}
    event = Event(
        Operation(CHANGE_LINE, "", "", now, now, fields=fields, actor=rights.actor),
        say(_("The description of {line} is changed."), line=new.name),
        settles=_left_behind(line, new),
    )
    entry = next_entry(line, before, Role.ADMINISTRATOR, event)
    line.description, line.editions = json.dumps(whole), [*editions, [entry.seq, entry.hash]]
    line.save(update_fields=["description", "editions"])
    append(line, [entry], before.after(old, entry))
    touch(line)
    return entry
