"""A table on A4, ruled like a railway book."""

from collections.abc import Sequence
from functools import cache
from io import BytesIO
from itertools import accumulate
from threading import Lock

from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from blockbook.printing.fonts import BLACK, BOLD, GREY, RED, Pen, Written
from blockbook.printing.pagination import LEADING, PADDING, Band, Page, height_of, paged
from blockbook.printing.table import Table

# The left margin leaves room for punching.
LEFT, RIGHT, TOP, BOTTOM = 20 * mm, 12 * mm, 13 * mm, 21 * mm
RULING, MARGIN_RULE = "#9fb4c4", "#c9635a"
TITLE, PLAIN, HEADING = Pen(15, font=BOLD), Pen(), Pen(8, font=BOLD)
FOOT, OVERPRINT = Pen(7.5, GREY), Pen(9.5, RED, BOLD)

# reportlab cuts each document's subset from one shared font, by seeking in it.
_SUBSETTING = Lock()
# ASCII85 only serves 7-bit channels, and reportlab encodes it in pure Python.
rl_config.useA85 = 0
_colour = cache(HexColor)


class Press:
    def __init__(self, table: Table) -> None:
        self.table, self.made = table, table.made
        size = landscape(A4) if table.landscape else A4
        self.content = BytesIO()
        self.canvas = Canvas(self.content, size, pageCompression=1, lang=get_language())
        self.right, self.top = size[0] - RIGHT, size[1] - TOP
        self.columns = [column for column in table.columns if column.width]
        self.across = self.right - LEFT
        scale = self.across / sum(column.width for column in self.columns)
        self.widths = [column.width * scale for column in self.columns]
        self.edges = list(accumulate(self.widths, initial=LEFT))
        self.titles = [
            *TITLE.lines(table.title, self.across - 30 * mm),
            *PLAIN.lines(table.line.name, self.across - 60 * mm),
            *PLAIN.lines(table.chosen, self.across - 60 * mm),
            *OVERPRINT.lines(table.training.upper(), self.across - 60 * mm),
        ]
        named = zip(self.columns, self.widths, strict=True)
        self.headings = Band([HEADING.lines(c.heading, width - 2 * PADDING) for c, width in named])
        self.frame_top = self.top - sum(line.pen.size * 1.3 for line in self.titles) - 7
        self.rows_top = self.frame_top - self.headings.height - 2

    def write(self, line: Written, x: float, y: float, anchor: float = 0) -> None:
        """`anchor` is the share of the line that lies left of `x`."""
        pen, width = line.pen, line.pen.width(line.text)
        x -= anchor * width
        self.canvas.setFont(pen.font, pen.size)
        self.canvas.setFillColor(_colour(pen.ink))
        self.canvas.drawString(x, y, line.text)
        if pen.struck:
            self.rule(x, y + pen.size * 0.28, x + width, y + pen.size * 0.28, RED, 0.6)

    def note(self, text: str, pen: Pen, x: float, y: float, anchor: float = 0) -> None:
        self.write(Written(pen.legible(text), pen), x, y, anchor)

    def rule(self, x: float, y: float, to_x: float, to_y: float, ink: str, weight: float) -> None:
        self.canvas.setStrokeColor(_colour(ink))
        self.canvas.setLineWidth(weight)
        self.canvas.line(x, y, to_x, to_y)

    def uprights(self, top: float, bottom: float) -> None:
        for index, x in enumerate(self.edges[1:-1]):
            self.rule(x, top, x, bottom, RULING if index else MARGIN_RULE, 0.5)

    def band(self, band: Band, top: float) -> float:
        for index, lines in enumerate(band.columns):
            centred = self.columns[index].centred and not band.closing
            x = self.edges[index] + (self.widths[index] / 2 if centred else PADDING)
            for place, line in enumerate(lines, 1):
                self.write(line, x, top - PADDING - place * LEADING + 2.8, centred / 2)
        bottom = top - band.height
        self.rule(LEFT, bottom, self.right, bottom, BLACK if band.closing else RULING, 0.4)
        if band.closing:
            self.rule(LEFT, top, self.right, top, BLACK, 0.4)
        else:
            self.uprights(top, bottom)
        return bottom

    def head(self, page: Page) -> None:
        y = self.top
        for line in self.titles:
            y -= line.pen.size * 1.3
            self.write(line, LEFT, y)
        self.note(self.table.form, TITLE, self.right, self.top - TITLE.size * 1.3, 1)
        if page.day:
            day = capfirst(date_format(page.day, "l j F Y"))
            self.note(str(day), Pen(10.5, font=BOLD), self.right, y, 1)
        under = self.band(self.headings, self.frame_top)
        for y in (under, self.rows_top):
            self.rule(LEFT, y, self.right, y, BLACK, 0.5)

    def unused(self, top: float) -> None:
        """Ruled to the foot and struck across, so that nothing can be written in afterwards."""
        self.uprights(top, BOTTOM)
        for line in range(1, int((top - BOTTOM) // height_of(1)) + 1):
            y = top - line * height_of(1)
            self.rule(LEFT, y, self.right, y, RULING, 0.4)
        self.rule(LEFT, BOTTOM, self.right, top, GREY, 0.4)

    def foot(self, number: int, pages: int) -> None:
        self.note(self.table.head, FOOT, LEFT, BOTTOM - 12)
        self.note(self.made, FOOT, LEFT, BOTTOM - 22)
        folio = _("Page %(number)s of %(pages)s") % {"number": number, "pages": pages}
        self.note(folio, Pen(font=BOLD), self.right, BOTTOM - 22, 1)

    def printed(self, pages: Sequence[Page]) -> bytes:
        self.canvas.setTitle(self.table.title)
        self.canvas.setAuthor(self.table.line.name)
        self.canvas.setSubject(self.table.head)
        self.canvas.setCreator("Blockbook")
        for number, page in enumerate(pages, 1):
            self.head(page)
            y = self.rows_top
            for band in page.bands:
                y = self.band(band, y)
            self.unused(y)
            self.canvas.setStrokeColor(BLACK)
            self.canvas.setLineWidth(0.9)
            self.canvas.rect(LEFT, BOTTOM, self.across, self.frame_top - BOTTOM)
            self.foot(number, len(pages))
            self.canvas.showPage()
        with _SUBSETTING:
            self.canvas.save()
        return self.content.getvalue()


def as_pdf(table: Table) -> bytes:
    press = Press(table)
    return press.printed(paged(table, press.widths, press.rows_top - BOTTOM))
