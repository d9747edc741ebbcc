"""A draft becomes a new line, or a change to one."""

from hashlib import sha256

from blockbook.editor.conversion import describe, id_from
from blockbook.editor.draft import Draft
from blockbook.journal.line_changes import change_line
from blockbook.journal.locks import locked
from blockbook.journal.new_lines import LineExists, open_line
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from interlock import Actor, Layout, Malformed, read_layout
from interlock.model.words import gettext_noop as _
from interlock.model.words import say


class ChangedMeanwhile(Exception):
    def __init__(self, version: str) -> None:
        self.version = version


def version_of(line: Line) -> str:
    """Hashes only the description, because trains may run while somebody edits."""
    return sha256(line.description.encode()).hexdigest()


def create(draft: Draft, actor: Actor) -> Line:
    description = describe(draft)
    if "kind" not in description:
        raise Malformed("kind", say(_("Choose the kind of line.")))
    place = "id" if "id" in description else "name"
    try:
        return open_line({"id": id_from(description["name"], "line"), **description}, actor)
    except LineExists as exists:
        raise Malformed(place, exists.cause) from None


def _same(one: Layout, other: Layout) -> bool:
    """Equality leaves out what no rule reads: the order, the halts and the lengths."""
    first, second = (
        [*each.posts, *((s.id, s.halts, s.length) for s in each.sections.values())]
        for each in (one, other)
    )
    return one == other and first == second


def change(line_id: str, rights: Rights, draft: Draft, version: str) -> bool:
    """Returns whether anything changed. `version` is the one that the draft started from."""
    with locked(line_id) as line:
        kind = line.layout.kind
        description = describe(draft, line.layout_ever)
        description |= {"id": line.pk, "kind": kind, "timezone": str(line.layout.zone)}
        if _same(read_layout(description), line.layout):
            return False
        if version != version_of(line):
            raise ChangedMeanwhile(version_of(line))
        change_line(line, rights, description)
    return True
