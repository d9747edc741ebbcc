"""Checks a line against the checkpoints in the database, in files, and from the caller."""

from django.utils.translation import gettext as _

from blockbook.evidence.checkpoint_store import folder
from blockbook.evidence.witnesses import Witness, witnesses_from, witnesses_in
from blockbook.lines.models import Line


def filed_lines() -> set[str]:
    return {path.name for path in folder().glob("*") if any(path.glob("*.json"))}


def verify_checkpoints(line: Line, keys: list[str], brought: list[Witness]) -> list[Witness]:
    """Returns the distinct checkpoints, which all agree. Raises `Broken` or `Unusable`."""
    stored = [
        witness
        for pk, text in list(line.checkpoints.values_list("pk", "text"))
        for witness in witnesses_in(_("no. %(id)d in the database") % {"id": pk}, text)
    ]
    filed = witnesses_from(folder() / line.pk) if line.pk in filed_lines() else []
    distinct = {witness.checkpoint: witness for witness in [*stored, *filed, *brought]}
    # The line is read after the checkpoints, so that a new one never seems to lie beyond its head.
    line.refresh_from_db()
    witnesses = sorted(distinct.values(), key=lambda witness: witness.checkpoint.seq)
    for witness in witnesses:
        witness.must_be_of(line.pk)
        witness.must_be_signed_by(keys)
        entry = line.entries.filter(seq=witness.checkpoint.seq)
        if (head := entry.values_list("hash", flat=True).first()) is None:
            raise witness.cut_after(line.seq)
        witness.must_agree(head)
    return witnesses
