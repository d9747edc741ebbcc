"""Builds printable tables of a post's books."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from django.db.models import QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from blockbook.books.closings import closings
from blockbook.books.corrections import Corrections
from blockbook.books.line_runs import EVERY_RUN, LineRun
from blockbook.books.models import BlockRow, BookRow, Exchange
from blockbook.books.presenters import RuledExchange, RuledHalf, RuledRow
from blockbook.books.signatures import Mark, Signature, marks_of, marks_of_exchange, signatures
from blockbook.lines.models import Line
from blockbook.printing.table import Cell, Column, Row, Table, Value, within_limit

R = TypeVar("R", BookRow, Exchange)


@dataclass(frozen=True)
class Extract:
    """Selects part of a book. `book` is the name that countersignatures use."""

    line: Line
    post: str
    book: str
    first: date = date.min
    last: date = date.max
    section: str = ""
    run: LineRun = EVERY_RUN


def _source(day: date, row: BookRow) -> str:
    about = _("Page of %(day)s · journal entry %(seq)d · %(hash)s")
    return about % {"day": day, "seq": row.seq, "hash": row.entry.hash}


class TableBuilder:
    """Holds the headings, signatures and corrections that every book's table needs."""

    corrections: Corrections
    """`read` loads these for its rows and for the signatures."""

    def __init__(self, extract: Extract) -> None:
        self.extract, self.line = extract, extract.line
        self.layout = self.line.layout_on(extract.last)
        """This layout is for the headings. Each row uses the layout of its own time."""
        known = extract.post in self.layout.posts and extract.section in ("", *self.layout.sections)
        if not known:
            self.layout = self.line.layout_ever
        self.signed = signatures(
            self.line, extract.post, extract.book, extract.first, extract.last, extract.run
        )
        self.marks: dict[date, list[Mark]] = defaultdict(list)
        self.place = {"post": self.layout.posts[extract.post].name}

    def read(self, book: QuerySet[R]) -> list[R]:
        days = (self.extract.first, self.extract.last)
        book = self.extract.run.of(book)
        rows: list[R] = within_limit(book.filter(seq__lte=self.line.seq, day__range=days))
        signed: list[int] = [signature.row.seq for day in self.signed.values() for signature in day]
        self.corrections = Corrections(self.line, [*(row.seq for row in rows), *signed])
        return rows

    def signers(self, day: date, marks: Sequence[Mark]) -> str:
        self.marks[day] += marks
        covering = (s.person for s in self.signed.get(day, ()) if s.covers(marks))
        return ", ".join(dict.fromkeys(covering))

    def _signature(self, day: date, signature: Signature) -> Cell:
        row = signature.row
        words = signature.words(self.marks[day])
        return Cell(words, self.corrections.of(row.seq), _source(day, row))

    def _under_the_pages(self) -> dict[date, list[Cell]]:
        """A day's close comes before its signatures, and stands in the block book only."""
        extract, found = self.extract, defaultdict[date, list[Cell]](list)
        if extract.book == "block":
            closed = closings(self.line, extract.post, extract.first, extract.last, extract.run)
            for day, closing in closed.items():
                found[day].append(Cell(closing.words, aside=_source(day, closing.row)))
        for day, signed in self.signed.items():
            found[day] += [self._signature(day, signature) for signature in signed]
        return dict(found)

    def table(
        self, title: str, form: str, columns: list[Column], rows: list[Row], whose: str = ""
    ) -> Table:
        extract = self.extract
        under = self._under_the_pages()
        ends = [day for day in (extract.first, extract.last) if day not in (date.min, date.max)]
        chosen = [
            extract.run.name,
            whose,
            extract.section and self.layout.section_name(extract.section),
        ]
        if extract.first == extract.last:
            under.setdefault(extract.first, [])
        else:
            chosen += [_("From %(day)s") % {"day": extract.first}] * (extract.first in ends)
            chosen += [_("Until %(day)s") % {"day": extract.last}] * (extract.last in ends)
        name = (extract.post, extract.book, extract.section, *dict.fromkeys(map(str, ends)))
        return Table(
            self.line,
            "-".join(filter(None, (*name, extract.run.slug))),
            title % self.place,
            form,
            columns,
            rows,
            " · ".join(filter(None, chosen)),
            under,
        )


def _numbered_row(builder: TableBuilder, row: BookRow) -> Row:
    layout = builder.line.layout_at(row.seq)
    entry, ruled = row.entry, RuledRow(row, layout)
    corrections = builder.corrections.of(row.seq)
    section = row.section and builder.line.section_name_at(row.seq, row.section)
    worked = layout.sections_at(row.post) if row.post in layout.posts else ()
    # The section is named only if the post works more than one.
    several = not builder.extract.section and len(worked) > 1
    aside = " · ".join(filter(None, [section * several, *ruled.flags]))
    kind: Value = ruled.letter
    if not isinstance(row, BlockRow):
        kind = ruled.form if ruled.is_order else entry.record.operation.fields.get("article")
    return Row.of(
        Cell(row.number, aside=_("bell") if ruled.by_bell else ""),
        row.day,
        Cell(ruled.time, aside=ruled.call_time and f"({ruled.call_time})"),
        kind,
        entry.train,
        Cell(entry.wording, corrections, aside, heard=not ruled.own),
        Cell(ruled.post_name, aside=ruled.person),
        *(ruled.person, section, ruled.call_time, ", ".join(ruled.flags), "\n".join(corrections)),
        *(builder.signers(row.day, marks_of(row)), entry.op, row.seq, entry.hash),
        day=row.day,
    )


def numbered_table(extract: Extract, book: QuerySet[BookRow]) -> Table:
    """Build the table of the block book, the E.S. 427 or the orders."""
    title, form, kind = {
        "block": (_("Block book of %(post)s"), "", _("Letter")),
        "es427": (_("Safety book of %(post)s"), "E.S. 427", _("Article")),
        "orders": (_("Written orders of %(post)s"), "", _("E.S.")),
    }[extract.book]
    builder = TableBuilder(extract)
    rows = builder.read(book)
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
    return builder.table(title, form, columns, [_numbered_row(builder, row) for row in rows])


def _half(builder: TableBuilder, half: RuledHalf | None) -> tuple[Cell, Cell, list[Value]]:
    """Return the number-and-time cell, the text cell and the spreadsheet-only values."""
    if half is None or half.entry.seq > builder.line.seq:
        return Cell(None), Cell(None, aside=_("awaiting the answer")), [None] * 5
    entry = half.entry
    corrections = builder.corrections.of(entry.seq)
    stamp = f"{half.number} · {half.time}"
    words = Cell(entry.wording, corrections, half.speaker, heard=not half.own)
    more: list[Value] = [entry.day, half.speaker, "\n".join(corrections), entry.seq, entry.hash]
    other_day = date_format(half.other_day, "j M") if half.other_day else ""
    return Cell(stamp, aside=other_day), words, more


def message_table(extract: Extract, holder: str) -> Table:
    builder = TableBuilder(extract)
    exchanges = builder.read(Exchange.objects.of(extract.line, extract.post, holder))
    rows = []
    for row in exchanges:
        ruled = RuledExchange(row, extract.line.layout_at(row.seq), extract.post, holder, row.day)
        sent, message, of_message = _half(builder, ruled.message)
        answered, answer, of_answer = _half(builder, ruled.answer)
        signers = builder.signers(row.day, marks_of_exchange(row))
        cells = (ruled.number, sent, message, answer, answered)
        rows.append(Row.of(*cells, *of_message, *of_answer, signers, day=row.day))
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
    return builder.table(_("Message book of %(post)s"), "E.S. 460", columns, rows, whose)
