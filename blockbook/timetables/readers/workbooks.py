import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from io import BytesIO
from itertools import islice, product
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText

from blockbook.timetables.readers import concealed, csv_rows, files, limits
from blockbook.timetables.readers.concealed import FOOTNOTE, Concealed
from blockbook.timetables.readers.csv_rows import Row
from blockbook.timetables.readers.parsed_trains import HOUR
from blockbook.timetables.readers.sheet import Sheet, tidy
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Malformed, Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_DAY_AFTER = (date(1900, 1, 1), date(1904, 1, 2))
"""A time of 24:05 in a cell that shows 00:05 comes on this day, in each of Excel's calendars."""
_LONGEST_CELL = 1000
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_MOST_BLANKS = 5_000_000
"""The limit is high: Excel saves empty cells that have a colour or border, and they are cheap."""


def _xlsx_text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case timedelta():
            return format_time(round(value.total_seconds()))
        case CellRichText():
            raised = (getattr(getattr(part, "font", None), "vertAlign", None) for part in value)
            parts = zip(value, raised, strict=True)
            return "".join(FOOTNOTE if at == "superscript" else str(part) for part, at in parts)
        case datetime() if value.year > 1904 and "h" not in cell.number_format.lower():
            return value.date().isoformat()
        case time() | datetime():
            days = isinstance(value, datetime) and value.date() in _DAY_AFTER
            rest = round(value.second + value.microsecond / 1e6)
            return format_time((24 * days + value.hour) * HOUR + value.minute * 60 + rest)
        case int() | float() if cell.number_format in ("0.00", "00.00"):
            return f"{value:.2f}"
        case int() if cell.number_format == "0000":
            return f"{value:04}"
        case float():
            return f"{value:.10g}"
    return str(value)


def _ods_text(cell: Element, raised: set[str | None]) -> str:
    if found := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        return format_time(int(found[1]) * HOUR + int(found[2]) * 60 + round(float(found[3])))
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    for span in cell.iter(f"{_TEXT}span"):
        if span.get(f"{_TEXT}style-name") in raised:
            span.text = FOOTNOTE
    if cell.get(f"{_TABLE}formula") and not len(cell) and not cell.get(f"{_OFFICE}value-type"):
        return "=?"
    text = " ".join("".join(part.itertext()) for part in cell.findall(f"{_TEXT}p"))
    return text or cell.get(f"{_OFFICE}value", "")


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _styles(root: Element, attribute: str, pattern: str) -> set[str | None]:
    """Names the styles that have a property with such a value."""
    return {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(re.match(pattern, part.get(attribute, "")) for part in style)
    }


class Workbooks:
    """Reads the files of one import, which share the limits."""

    def __init__(self, several: bool = False) -> None:
        self.size = self.tags = self.rows = self.cells = self.blanks = self.merged = 0
        self.several = several
        self.warnings: list[Phrase] = []

    @property
    def is_full(self) -> bool:
        counts = self.size, self.tags, self.rows, self.cells, self.blanks
        most = limits.SHEETS_UNPACKED, limits.XML_TAGS, limits.SHEET_ROWS, limits.SHEET_CELLS
        return any(count > at for count, at in zip(counts, (*most, _MOST_BLANKS), strict=True))

    def sheets(self, file: files.File) -> list[Sheet]:
        limits.check_unpacked(file.size, limits.SHEETS_UNPACKED, file.name)
        name, raw = file.name, file.read()
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            cause = _("This is an old or locked Excel file. Save it as XLSX, with no password.")
            raise Malformed(name, say(cause))
        if not files.is_zip(raw):
            self._count_size(name, len(raw))
            rows = csv_rows.rows(name, raw, limits.SHEET_ROWS, limits.SHEET_CELLS)
            return [self._sheet(name, "", rows, Concealed())]
        archive = files.open_zip(name, raw)
        self._count_size(name, sum(info.file_size for info in archive.infolist()))
        parts = {info.filename: files.read_member(archive, info) for info in archive.infolist()}
        self.tags += sum(part.count(b"<") for part in parts.values())
        if self.tags > limits.XML_TAGS:
            raise Malformed(name, say(limits.CELLS, most=limits.SHEET_CELLS))
        try:
            if "content.xml" in parts:
                return self._ods(name, parts["content.xml"])
            return self._xlsx(name, raw, parts)
        except Malformed:
            raise
        except Exception:  # openpyxl has no error of its own for a damaged file
            raise Malformed(name, say(csv_rows.UNREADABLE)) from None

    def _count_size(self, name: str, size: int) -> None:
        self.size += size
        limits.check_unpacked(self.size, limits.SHEETS_UNPACKED, name)

    def _sheet(self, file: str, title: str, rows: Iterator[Row], unseen: Concealed) -> Sheet:
        name = f"{file}, {title}" if title else file
        sheet = Sheet(name, name if self.several or not title else title, {})
        for row, cells in rows:
            texts = (unseen.texts.get((row, at), text) for at, text in enumerate(cells, 1))
            cells = [text and tidy(text, _LONGEST_CELL) for text in texts]
            while cells and not cells[-1]:
                cells.pop()
            self.rows, self.cells = self.rows + bool(cells), self.cells + len(cells)
            limits.at_most(self.rows, limits.SHEET_ROWS, limits.ROWS, name)
            limits.at_most(self.cells, limits.SHEET_CELLS, limits.CELLS, name)
            for column, text in enumerate(cells, 1):
                if text.startswith('="') and text.endswith('"'):
                    text = text[2:-1]  # A CSV file keeps leading zeros from Excel in this way.
                if text and (row in unseen.rows or column in unseen.columns):
                    sheet.hidden[row, column] = text
                elif text:
                    sheet.rows.setdefault(row, {})[column] = text
        for (top, left), (bottom, right) in unseen.merges:
            text = sheet.text(top, left) or sheet.hidden.get((top, left), "")
            if text and self.merged < limits.SHEET_CELLS:
                down, across = range(top, bottom + 1)[:2000], range(left, right + 1)[:2000]
                covered = dict.fromkeys(islice(product(down, across), 4000), text)
                sheet.merged.update(covered)
                self.merged += len(covered) + 1
        return sheet

    def _note_hidden(self, file: str, title: str) -> None:
        cause = _("The sheet {name} is hidden, so it is passed over.")
        self.warnings.append(say(cause, name=f"{file}, {title}"))

    def _xlsx(self, name: str, raw: bytes, parts: dict[str, bytes]) -> list[Sheet]:
        # openpyxl warns of dropped styles and extensions.
        with warnings.catch_warnings(action="ignore"):
            # openpyxl refuses XML entities when defusedxml is installed.
            book: Any = load_workbook(
                BytesIO(raw), read_only=True, data_only=True, keep_links=False, rich_text=True
            )
            found = []
            for sheet in book.worksheets:
                if sheet.sheet_state != "visible":
                    self._note_hidden(name, tidy(sheet.title))
                    continue
                unseen = concealed.in_xlsx(parts[sheet._worksheet_path])
                rows = self._xlsx_rows(name, sheet)
                found.append(self._sheet(name, tidy(sheet.title), rows, unseen))
            return found

    def _xlsx_rows(self, name: str, sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # the stated size is often wrong
        for number, row in enumerate(sheet.iter_rows(), 1):
            self.blanks += len(row) + 4
            if self.blanks > _MOST_BLANKS:
                raise Malformed(name, say(limits.CELLS, most=limits.SHEET_CELLS))
            if row:
                yield number, [_xlsx_text(cell) for cell in row]

    def _ods(self, name: str, content: bytes) -> list[Sheet]:
        root, found = fromstring(content, forbid_dtd=True), []
        hidden = _styles(root, f"{_TABLE}display", "false")
        raised = _styles(root, f"{_STYLE}text-position", "super|[1-9]")
        for table in root.iterfind(f"./*/*/{_TABLE}table"):
            title, unseen, column = tidy(table.get(f"{_TABLE}name", "")), Concealed(), 1
            if table.get(f"{_TABLE}style-name", "") in hidden:
                self._note_hidden(name, title)
                continue
            for element in table.iter(f"{_TABLE}table-column"):
                first, column = column, column + _repeats(element, "columns")
                if _is_hidden(element):
                    unseen.hide_columns(first, column - 1)
            rows = self._ods_rows(name, table, unseen, raised)
            found.append(self._sheet(name, title, rows, unseen))
        return found

    def _ods_rows(
        self, name: str, table: Element, unseen: Concealed, raised: set[str | None]
    ) -> Iterator[Row]:
        """ODS repeats blank cells up to the sheet's edge, so they are counted, not expanded."""
        number = 1
        for row in table.iter(f"{_TABLE}table-row"):
            cells: list[str] = []
            column = 0
            for cell in row:
                repeats = _repeats(cell, "columns")
                if text := _ods_text(cell, raised).strip():
                    limits.at_most(column + repeats, limits.SHEET_CELLS, limits.CELLS, name)
                    cells += [""] * (column - len(cells)) + [text] * repeats
                    down = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
                    across = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
                    if down * across > 1:
                        last = number + down - 1, column + across
                        unseen.merges.append(((number, column + 1), last))
                column += repeats
            repeats = _repeats(row, "rows")
            for again in range(repeats if any(map(tidy, set(cells))) else 0):
                if _is_hidden(row):
                    unseen.rows.add(number + again)
                yield number + again, cells
            number += repeats
