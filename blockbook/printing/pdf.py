"""Draws a table on A4, ruled like a railway book."""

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

from blockbook.printing.fonts import BLACK, BOLD, GREY, RED, TextLine, TextStyle
from blockbook.printing.pagination import LEADING, PADDING, Band, Page, height_of, paginate
from blockbook.printing.table import Table

# The left margin leaves room for punching.
LEFT, RIGHT, TOP, BOTTOM = 20 * mm, 12 * mm, 13 * mm, 21 * mm
RULING, MARGIN_RULE = "#9fb4c4", "#c9635a"
TITLE, PLAIN, HEADING = TextStyle(15, font=BOLD), TextStyle(), TextStyle(8, font=BOLD)
FOOTER, TRAINING_MARK = TextStyle(7.5, GREY), TextStyle(9.5, RED, BOLD)

# reportlab seeks in one shared font file to build each document's subset.
_SUBSETTING = Lock()
# ASCII85 only serves 7-bit channels, and reportlab encodes it in pure Python.
rl_config.useA85 = 0
_colour = cache(HexColor)


class PdfRenderer:
    def __init__(self, table: Table) -> None:
        self.table, self.printed_at = table, table.printed_at
        size = landscape(A4) if table.landscape else A4
        self.content = BytesIO()
        self.canvas = Canvas(self.content, size, pageCompression=1, lang=get_language())
        self.right, self.top = size[0] - RIGHT, size[1] - TOP
        self.columns = [column for column in table.columns if column.width]
        self.full_width = self.right - LEFT
        scale = self.full_width / sum(column.width for column in self.columns)
        self.widths = [column.width * scale for column in self.columns]
        self.edges = list(accumulate(self.widths, initial=LEFT))
        self.titles = [
            *TITLE.lines(table.title, self.full_width - 30 * mm),
            *PLAIN.lines(table.line.name, self.full_width - 60 * mm),
            *PLAIN.lines(table.chosen, self.full_width - 60 * mm),
            *TRAINING_MARK.lines(table.training.upper(), self.full_width - 60 * mm),
        ]
        named = zip(self.columns, self.widths, strict=True)
        self.headings = Band([HEADING.lines(c.heading, width - 2 * PADDING) for c, width in named])
        self.frame_top = self.top - sum(line.style.size * 1.3 for line in self.titles) - 7
        self.rows_top = self.frame_top - self.headings.height - 2

    def write(self, line: TextLine, x: float, y: float, anchor: float = 0) -> None:
        """`anchor` is the fraction of the text's width that lies left of `x`."""
        style, width = line.style, line.style.width(line.text)
        x -= anchor * width
        self.canvas.setFont(style.font, style.size)
        self.canvas.setFillColor(_colour(style.colour))
        self.canvas.drawString(x, y, line.text)
        if style.struck:
            self.rule(x, y + style.size * 0.28, x + width, y + style.size * 0.28, RED, 0.6)

    def note(self, text: str, style: TextStyle, x: float, y: float, anchor: float = 0) -> None:
        self.write(TextLine(style.printable(text), style), x, y, anchor)

    def rule(
        self, x: float, y: float, to_x: float, to_y: float, colour: str, weight: float
    ) -> None:
        self.canvas.setStrokeColor(_colour(colour))
        self.canvas.setLineWidth(weight)
        self.canvas.line(x, y, to_x, to_y)

    def column_rules(self, top: float, bottom: float) -> None:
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
            self.column_rules(top, bottom)
        return bottom

    def header(self, page: Page) -> None:
        y = self.top
        for line in self.titles:
            y -= line.style.size * 1.3
            self.write(line, LEFT, y)
        self.note(self.table.form, TITLE, self.right, self.top - TITLE.size * 1.3, 1)
        if page.day:
            day = capfirst(date_format(page.day, "l j F Y"))
            self.note(str(day), TextStyle(10.5, font=BOLD), self.right, y, 1)
        under = self.band(self.headings, self.frame_top)
        for y in (under, self.rows_top):
            self.rule(LEFT, y, self.right, y, BLACK, 0.5)

    def strike_out_rest(self, top: float) -> None:
        """Rules and strikes out the rest of the page, so that nothing can be added by hand."""
        self.column_rules(top, BOTTOM)
        for line in range(1, int((top - BOTTOM) // height_of(1)) + 1):
            y = top - line * height_of(1)
            self.rule(LEFT, y, self.right, y, RULING, 0.4)
        self.rule(LEFT, BOTTOM, self.right, top, GREY, 0.4)

    def footer(self, number: int, pages: int) -> None:
        self.note(self.table.journal_reference, FOOTER, LEFT, BOTTOM - 12)
        self.note(self.printed_at, FOOTER, LEFT, BOTTOM - 22)
        page_label = _("Page %(number)s of %(pages)s") % {"number": number, "pages": pages}
        self.note(page_label, TextStyle(font=BOLD), self.right, BOTTOM - 22, 1)

    def render(self, pages: Sequence[Page]) -> bytes:
        self.canvas.setTitle(self.table.title)
        self.canvas.setAuthor(self.table.line.name)
        self.canvas.setSubject(self.table.journal_reference)
        self.canvas.setCreator("Blockbook")
        for number, page in enumerate(pages, 1):
            self.header(page)
            y = self.rows_top
            for band in page.bands:
                y = self.band(band, y)
            self.strike_out_rest(y)
            self.canvas.setStrokeColor(BLACK)
            self.canvas.setLineWidth(0.9)
            self.canvas.rect(LEFT, BOTTOM, self.full_width, self.frame_top - BOTTOM)
            self.footer(number, len(pages))
            self.canvas.showPage()
        with _SUBSETTING:
            self.canvas.save()
        return self.content.getvalue()


def as_pdf(table: Table) -> bytes:
    renderer = PdfRenderer(table)
    return renderer.render(paginate(table, renderer.widths, renderer.rows_top - BOTTOM))
