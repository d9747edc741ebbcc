"""A post's books as tables to print."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from django.db.models import QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from blockbook.books.corrections import Corrections
from blockbook.books.models import BlockRow, BookRow, Exchange
from blockbook.books.presenters import RuledExchange, RuledHalf, RuledRow
from blockbook.books.signatures import Mark, Signature, marks_of, marks_of_exchange, signatures
from blockbook.lines.models import Line
from blockbook.printing.table import Cell, Column, Row, Table, Value, within_limit

R = TypeVar("R", BookRow, Exchange)


@dataclass(frozen=True)
class Extract:
    """Which part of which book. `book` is its name in a countersignature."""

    line: Line
    post: str
    book: str
    first: date = date.min
    last: date = date.max
    section: str = ""


class Printing:
    """What the tables of all a post's books share."""

    corrections: Corrections
    """Of the rows that `read` gave, and of the signatures."""

    def __init__(self, extract: Extract) -> None:
        self.extract, self.line = extract, extract.line
        self.layout = self.line.layout_on(extract.last)
        """For the headings. Each row has the names of its own time."""
        known = extract.post in self.layout.posts and extract.section in ("", *self.layout.sections)
        if not known:
            self.layout = self.line.layout_ever
        self.signed = signatures(self.line, extract.post, extract.book, extract.first, extract.last)
        self.marks: dict[date, list[Mark]] = defaultdict(list)
        self.place = {"post": self.layout.posts[extract.post].name}

    def read(self, book: QuerySet[R]) -> list[R]:
        days = (self.extract.first, self.extract.last)
        rows: list[R] = within_limit(book.filter(seq__lte=self.line.seq, day__range=days))
        signed: list[int] = [signature.row.seq for day in self.signed.values() for signature in day]
        self.corrections = Corrections(self.line, [*(row.seq for row in rows), *signed])
        return rows

    def signers(self, day: date, marks: Sequence[Mark]) -> str:
        self.marks[day] += marks
        covering = (s.person for s in self.signed.get(day, ()) if s.covers(marks))
        return ", ".join(dict.fromkeys(covering))

    def _closing(self, day: date, signature: Signature) -> Cell:
        row = signature.row
        about = _("Page of %(day)s · journal entry %(seq)d · %(hash)s")
        return Cell(
            signature.words(self.marks[day]),
            self.corrections.of(row.seq),
            about % {"day": day, "seq": row.seq, "hash": row.entry.hash},
        )

    def table(
        self, title: str, form: str, columns: list[Column], rows: list[Row], whose: str = ""
    ) -> Table:
        extract = self.extract
        closings = {day: [self._closing(day, s) for s in all_] for day, all_ in self.signed.items()}
        ends = [day for day in (extract.first, extract.last) if day not in (date.min, date.max)]
        chosen = [whose, extract.section and self.layout.section_name(extract.section)]
        if extract.first == extract.last:
            closings.setdefault(extract.first, [])
        else:
            chosen += [_("From %(day)s") % {"day": extract.first}] * (extract.first in ends)
            chosen += [_("Until %(day)s") % {"day": extract.last}] * (extract.last in ends)
        name = (extract.post, extract.book, extract.section, *dict.fromkeys(map(str, ends)))
        return Table(
            self.line,
            "-".join(filter(None, name)),
            title % self.place,
            form,
            columns,
            rows,
            " · ".join(filter(None, chosen)),
            closings,
        )


def _numbered_row(printing: Printing, row: BookRow) -> Row:
    layout = printing.line.layout_at(row.seq)
    entry, ruled = row.entry, RuledRow(row, layout)
    corrections = printing.corrections.of(row.seq)
    section = row.section and printing.line.section_name_at(row.seq, row.section)
    worked = layout.sections_at(row.post) if row.post in layout.posts else ()
    # Where a post works one section, naming it on every row says nothing.
    several = not printing.extract.section and len(worked) > 1
    aside = " · ".join(filter(None, [section * several, *ruled.flags]))
    kind: Value = ruled.letter
    if not isinstance(row, BlockRow):
        kind = entry.record.operation.fields.get("form" if ruled.is_order else "article")
    return Row.of(
        Cell(row.number, aside="" if row.number else _("bell")),
        row.day,
        Cell(ruled.time, aside=ruled.call_time and f"({ruled.call_time})"),
        kind,
        entry.train,
        Cell(entry.wording, corrections, aside, heard=not ruled.own),
        Cell(ruled.post_name, aside=ruled.person),
        *(ruled.person, section, ruled.call_time, ", ".join(ruled.flags), "\n".join(corrections)),
        *(printing.signers(row.day, marks_of(row)), entry.op, row.seq, entry.hash),
        day=row.day,
    )


def numbered_table(extract: Extract, book: QuerySet[BookRow]) -> Table:
    """The block book, the E.S. 427 or the orders."""
    title, form, kind = {
        "block": (_("Block book of %(post)s"), "", _("Letter")),
        "es427": (_("Safety book of %(post)s"), "E.S. 427", _("Article")),
        "orders": (_("Written orders of %(post)s"), "", _("E.S.")),
    }[extract.book]
    printing = Printing(extract)
    rows = printing.read(book)
    columns = [
        Column(_("No."), 14, centred=True),
        Column(_("Date")),
        Column(_("Time"), 13, centred=True),
        Column(kind, 13, centred=True),
        Column(_("Train"), 16, centred=True),
        Column(_("Entry"), 78),
        Column(_("By"), 30),
        *map(Column, (_("Person"), _("Section"), _("Other post's time"), _("Flags"))),
        *map(Column, (_("Corrections"), _("Countersigned by"), _("Operation"))),
        Column(_("Journal entry"), 15, centred=True),
        Column(_("Hash")),
    ]
    return printing.table(title, form, columns, [_numbered_row(printing, row) for row in rows])


def _half(printing: Printing, half: RuledHalf | None) -> tuple[Cell, Cell, list[Value]]:
    """Its number and time, its words, and what only a spreadsheet has room for."""
    if half is None or half.entry.seq > printing.line.seq:
        return Cell(None), Cell(None, aside=_("awaiting the answer")), [None] * 5
    entry = half.entry
    corrections = printing.corrections.of(entry.seq)
    stamp = f"{half.number} · {half.time}"
    words = Cell(entry.wording, corrections, half.speaker, heard=not half.own)
    more: list[Value] = [entry.day, half.speaker, "\n".join(corrections), entry.seq, entry.hash]
    other_day = date_format(half.other_day, "j M") if half.other_day else ""
    return Cell(stamp, aside=other_day), words, more


def message_table(extract: Extract, holder: str) -> Table:
    printing = Printing(extract)
    exchanges = printing.read(Exchange.objects.of(extract.line, extract.post, holder))
    rows = []
    for row in exchanges:
        ruled = RuledExchange(row, extract.line.layout_at(row.seq), extract.post, holder, row.day)
        sent, message, of_message = _half(printing, ruled.message)
        answered, answer, of_answer = _half(printing, ruled.answer)
        signers = printing.signers(row.day, marks_of_exchange(row))
        five = (ruled.number, sent, message, answer, answered)
        rows.append(Row.of(*five, *of_message, *of_answer, signers, day=row.day))
    details = (_("Date"), _("By"), _("Corrections"), _("Journal entry"), _("Hash"))
    columns = [
        Column(_("No."), 12, centred=True),
        Column(_("No. and time"), 21, centred=True),
        Column(_("Message"), 67),
        Column(_("Answer"), 67),
        Column(_("No. and time"), 21, centred=True),
        *(Column(f"{half}: {what}") for half in (_("Message"), _("Answer")) for what in details),
        Column(_("Countersigned by")),
    ]
    whose = _("The officer's book") if holder == "officer" else _("The signaller's book")
    return printing.table(_("Message book of %(post)s"), "E.S. 460", columns, rows, whose)
