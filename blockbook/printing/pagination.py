"""Splits a table into pages before drawing, so that each footer can give the page count."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from blockbook.printing.fonts import BLACK, BLUE, GREY, RED, TextLine, TextStyle
from blockbook.printing.table import Cell, Row, Table

LEADING, PADDING = 11.5, 3.5
ASIDE, CORRECTION = TextStyle(7.5, GREY), TextStyle(colour=RED)


def height_of(lines: int) -> float:
    return lines * LEADING + 2 * PADDING


@dataclass(frozen=True)
class Band:
    """A band is a row, or the part of a row that fits on one page."""

    columns: Sequence[Sequence[TextLine]]
    closing: bool = False
    """A closing band spans the page, under the day's rows."""

    @property
    def height(self) -> float:
        return height_of(max(1, *map(len, self.columns)))

    def split(self, room: float) -> tuple["Band", "Band"]:
        lines = int((room - 2 * PADDING) // LEADING)
        rest = [column[lines:] for column in self.columns]
        marked = [
            part and [TextLine(ASIDE.printable(_("(continued)")), ASIDE), *part] for part in rest
        ]
        first = [column[:lines] for column in self.columns]
        return Band(first, self.closing), Band(marked, self.closing)


@dataclass
class Page:
    day: date | None
    room: float
    bands: list[Band] = field(default_factory=list)

    def add(self, band: Band) -> None:
        self.bands.append(band)
        self.room -= band.height


def _lines(cell: Cell, width: float) -> list[TextLine]:
    room = width - 2 * PADDING
    style = TextStyle(colour=BLUE if cell.heard else BLACK, struck=cell.is_struck)
    corrections = (line for text in cell.corrections for line in CORRECTION.lines(text, room))
    return [*style.lines(cell.text, room), *corrections, *ASIDE.lines(cell.aside, room)]


def _pages(day: date | None, bands: Sequence[Band], room: float) -> Iterator[Page]:
    page = Page(day, room)
    for band in bands:
        while band.height > page.room:
            # A row is only cut if no page could hold it whole.
            if band.height > room and page.room >= height_of(3):
                first, band = band.split(page.room)
                page.add(first)
            yield page
            page = Page(day, room)
        page.add(band)
    yield page


def paginate(table: Table, widths: Sequence[float], room: float) -> list[Page]:
    """`widths` are the printed columns' widths, and `room` is the height available for rows."""
    days: dict[date | None, list[Row]] = defaultdict(list, {day: [] for day in table.closings})
    for row in table.rows:
        days[row.day].append(row)
    pages: list[Page] = []
    for day in sorted(days, key=lambda day: day or date.min) or [None]:
        bands = []
        for row in days[day]:
            cells = (cell for cell, c in zip(row.cells, table.columns, strict=True) if c.width)
            bands.append(Band([_lines(c, width) for c, width in zip(cells, widths, strict=True)]))
        closing = [] if bands else [Cell(_("Nothing is entered on this page."))]
        closing += table.closings.get(day, ()) if day else ()
        bands += [Band([_lines(cell, sum(widths))], closing=True) for cell in closing]
        pages += _pages(day, bands, room)
    return pages
