"""Builds the printable table of the register."""

from collections.abc import Sequence

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from blockbook.books.register import Selection, register
from blockbook.books.register_rows import RegisterRow, Stamp
from blockbook.printing.table import Cell, Column, Row, Table, Value, check_row_count


def headings() -> dict[str, str]:
    return {
        "offered": pgettext("register", "Offered"),
        "answer": pgettext("register", "Answered"),
        "entered": pgettext("register", "Entered"),
        "passed": pgettext("register", "Passed"),
        "out": pgettext("register", "Out"),
    }


def title_of(selection: Selection) -> str:
    if not selection.post:
        return _("Train register of all posts")
    name = selection.line.layout_ever.post_name(selection.post)
    return _("Train register of %(post)s") % {"post": name}


def _day(stamp: Stamp) -> str:
    return date_format(stamp.other_day, "j M") if stamp.other_day else ""


def _time(stamp: Stamp | None, note: str = "") -> Cell:
    if stamp is None:
        return Cell(None)
    aside = " ".join(filter(None, (note, _day(stamp))))
    return Cell(stamp.time, aside=aside, struck=stamp.corrected)


def _passed(stamps: Sequence[Stamp]) -> str:
    return "\n".join(" ".join(filter(None, (s.time, _day(s), s.post_name))) for s in stamps)


def _row(row: RegisterRow) -> Row:
    sources: list[Value] = []
    for stamp in (row.offered, row.answer, row.entered, row.out):
        sources += [stamp.moment.date(), stamp.seq] if stamp else [None, None]
    corrections = "\n".join(row.corrections)
    return Row.of(
        *(row.day, row.train, row.section_name, row.origin_name, row.destination_name),
        _time(row.offered),
        _time(row.answer, _("refused") if row.is_refused else ""),
        _time(row.entered),
        _passed(row.passed),
        _time(row.out),
        Cell(", ".join(remark.text for remark in row.remarks), aside=corrections),
        *(row.seq, corrections, *sources),
        day=row.day,
    )


def register_table(selection: Selection) -> Table:
    rows, named = register(selection), headings()
    check_row_count(len(rows))
    in_series = any(row.passed for row in rows)
    timed = [named[name] for name in ("offered", "answer", "entered", "out")]
    columns = [
        Column(_("Date")),
        Column(_("Train"), 15, centred=True),
        Column(_("Section")),
        Column(_("From"), 36),
        Column(_("To"), 36),
        *(Column(heading, 19, centred=True) for heading in timed[:3]),
        Column(named["passed"], 36 if in_series else 0),
        Column(named["out"], 19, centred=True),
        Column(_("Remarks"), 50 if in_series else 86),
        Column(_("Journal entry"), 17, centred=True),
        Column(_("Corrections")),
        *(Column(f"{t}: {what}") for t in timed for what in (_("Date"), _("Journal entry"))),
    ]
    first, last = selection.first, selection.last
    period = [_("From %(day)s") % {"day": first}, _("Until %(day)s") % {"day": last}]
    name = (selection.post, "register", *dict.fromkeys(map(str, (first, last))))
    return Table(
        selection.line,
        "-".join(filter(None, (*name, selection.run.slug))),
        title_of(selection),
        "",
        columns,
        [_row(row) for row in rows],
        " · ".join(filter(None, [selection.run.name, *period * (first != last)])),
        {first: []} if first == last else {},
        landscape=True,
    )
