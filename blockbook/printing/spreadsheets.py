"""Writes CSV and XLSX, escaping typed text so that it never runs as a formula."""

import csv
import re
from datetime import date
from io import BytesIO, StringIO
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from blockbook.printing.table import Cell, Table, Value, code_point

# Where the list separator is a semicolon, as in Belgium, a spreadsheet starts a new cell at each
# semicolon or line break, whatever the quotes say.
_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@＝＋－＠])""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_BOLD, _STRUCK = Font(bold=True), Font(strike=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_WIDE = 40


def _escape_formula(value: Value) -> Value:
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def as_csv(table: Table) -> bytes:
    # A CSV has no header or footer for the training mark, so every row carries it.
    heading, mark = ([table.kind], [table.training]) if table.training else ([], [])
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow([column.heading for column in table.columns] + heading)
    writer.writerows(
        [*(_escape_formula(cell.value) for cell in row.cells), *mark] for row in table.rows
    )
    return text.getvalue().encode("utf-8-sig")  # Excel needs the BOM to detect UTF-8.


def xlsx_cell(sheet: Any, cell: Cell, font: Font | None = None, wrap: bool = False) -> Any:
    if not isinstance(cell.value, str):
        return cell.value
    if not cell.value:
        return None
    text = _NOT_IN_XML.sub(lambda found: code_point(found[0]), cell.value)
    written = WriteOnlyCell(sheet, _EXCEL_ESCAPE.sub("_x005F_", text))
    written.data_type = "s"  # openpyxl takes "=…" for a formula, and "#N/A" for an error
    if font := _STRUCK if cell.is_struck else font:
        written.font = font
    if wrap:
        written.alignment = _WRAPPED
    return written


def _width(table: Table, index: int) -> int:
    cells = (row.cells[index] for row in table.rows)
    longest = max((len(c.text) + 2 * isinstance(c.value, date) for c in cells), default=0)
    return min(max(longest, len(table.columns[index].heading)) + 2, 70)


def as_xlsx(table: Table) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet(table.kind or _("Book"))
    widths = [_width(table, index) for index in range(len(table.columns))]
    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes = "A2"
    sheet.append([xlsx_cell(sheet, Cell(column.heading), _BOLD) for column in table.columns])
    for row in table.rows:
        cells = zip(row.cells, widths, strict=True)
        sheet.append([xlsx_cell(sheet, cell, wrap=width > _WIDE) for cell, width in cells])

    about = book.create_sheet(_("Title page"))
    about.column_dimensions["A"].width = 120
    lines = (table.title, table.form, table.line.name, table.chosen, table.training)
    for text in filter(None, (*lines, table.journal_reference, table.printed_at)):
        about.append([xlsx_cell(about, Cell(text))])
    for closing in table.closings.values():
        for cell in closing:
            for part in (cell, *map(Cell, cell.corrections)):
                about.append([xlsx_cell(about, part, wrap=True)])
    content = BytesIO()
    book.save(content)
    return content.getvalue()
