"""The countersignatures of a day's page, and which entries each covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from blockbook.books.line_runs import EVERY_RUN, LineRun
from blockbook.books.models import BookRow, Countersignature, Exchange
from blockbook.lines.models import Line
from blockbook.people.actor_names import shown_name
from interlock.post.countersignatures import COUNTERSIGN


class Mark(NamedTuple):
    """An entry that changed a page: a row, an answer or a correction."""

    seq: int
    number: int | None = None


def marks_of(row: BookRow) -> list[Mark]:
    # A countersignature does not itself need countersigning.
    if row.entry.op == COUNTERSIGN.op:
        return []
    return [Mark(row.seq, row.number), *([Mark(row.corrected_by)] if row.corrected_by else [])]


def marks_of_exchange(row: Exchange) -> list[Mark]:
    """Omit the numbers: E.S. 460 numbers are random, so "up to no. N" has no meaning."""
    seqs = (row.seq, row.answer_seq, row.message_corrected_by, row.answer_corrected_by)
    return [Mark(seq) for seq in seqs if seq]


@dataclass(frozen=True)
class Signature:
    row: Countersignature
    line: Line

    @property
    def person(self) -> str:
        return shown_name(self.row.entry.record.operation.actor)

    @property
    def up_to(self) -> int:
        before = self.row.seq - 1
        return min(int(self.row.entry.record.operation.fields.get("up_to", before)), before)

    def covers(self, marks: Sequence[Mark]) -> bool:
        return not self.row.corrected_by and bool(marks) and max(m.seq for m in marks) <= self.up_to

    def words(self, marks: Sequence[Mark]) -> str:
        """Say who signed, when and how far. The line's clock is used: the signer cannot set it."""
        operation = self.row.entry.record.operation
        when = operation.now.astimezone(self.line.layout.zone)
        last = max((m.number for m in marks if m.number and m.seq <= self.up_to), default=None)
        text = _("Countersigned by %(person)s on %(when)s, up to journal entry %(seq)d.")
        if last:
            text = _(
                "Countersigned by %(person)s on %(when)s,"
                " up to and including no. %(number)d (journal entry %(seq)d)."
            )
        words = {"person": self.person, "when": date_format(when, "j M Y, H:i")}
        sentences = [text % (words | {"number": last, "seq": self.up_to})]
        if later := len({mark.seq for mark in marks if self.up_to < mark.seq <= self.line.seq}):
            since = ngettext(
                "It does not cover %(count)d later entry.",
                "It does not cover %(count)d later entries.",
                later,
            )
            sentences.append(since % {"count": later})
        return " ".join([*sentences, operation.fields.get("text", "")]).strip()


def signatures(
    line: Line,
    post: str,
    book: str,
    first: date = date.min,
    last: date = date.max,
    run: LineRun = EVERY_RUN,
) -> dict[date, list[Signature]]:
    """A signature belongs to the run that it signs for, even if it was given in a later one."""
    rows = Countersignature.objects.of(line, post).filter(day__range=(first, last))
    found: dict[date, list[Signature]] = {}
    for row in rows.filter(seq__lte=line.seq):
        signature = Signature(row, line)
        if row.entry.record.operation.fields.get("book", book) == book and signature.up_to in run:
            found.setdefault(row.day, []).append(signature)
    return found
