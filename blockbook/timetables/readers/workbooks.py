import re
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl import load_workbook

from blockbook.timetables.readers import csv_rows, files, limits
from blockbook.timetables.readers.csv_rows import Row
from blockbook.timetables.readers.parsed_trains import HOUR
from blockbook.timetables.readers.sheet import Sheet, tidy
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_MOST_BLANKS = 5_000_000
"""The limit is high: Excel saves empty cells that have a colour or border, and they are cheap."""


def _xlsx_text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case timedelta():
            return format_time(round(value.total_seconds()))
        case time() | datetime():
            # A time of 24:05 in a cell that shows 00:05 comes as 1 January 1900.
            days = isinstance(value, datetime) and value.date().isoformat() == "1900-01-01"
            rest = round(value.second + value.microsecond / 1e6)
            return format_time((24 * days + value.hour) * HOUR + value.minute * 60 + rest)
        case int() | float() if cell.number_format in ("0.00", "00.00"):
            return f"{value:.2f}"
        case int() if cell.number_format == "0000":
            return f"{value:04}"
        case float():
            return f"{value:.10g}"
    return str(value)


def _ods_text(cell: Element) -> str:
    if found := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        return format_time(int(found[1]) * HOUR + int(found[2]) * 60 + round(float(found[3])))
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    text = " ".join("".join(part.itertext()) for part in cell.findall(f"{_TEXT}p"))
    return text or cell.get(f"{_OFFICE}value", "")


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


class Workbooks:
    """Reads the files of one import, which share the limits."""

    def __init__(self) -> None:
        self.size = self.tags = self.rows = self.cells = self.blanks = 0

    def sheets(self, file: files.File) -> list[Sheet]:
        limits.check_unpacked(file.size, limits.SHEETS_UNPACKED, file.name)
        name, raw = file.name, file.read()
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            cause = _("This is an old or locked Excel file. Save it as XLSX, with no password.")
            raise Malformed(name, say(cause))
        if not files.is_zip(raw):
            self._count_size(name, len(raw))
            rows = csv_rows.rows(name, raw, limits.SHEET_ROWS, limits.SHEET_CELLS)
            return [self._sheet(name, rows)]
        archive = files.open_zip(name, raw)
        self._count_size(name, sum(info.file_size for info in archive.infolist()))
        parts = {info.filename: files.read_member(archive, info) for info in archive.infolist()}
        self.tags += sum(part.count(b"<") for part in parts.values())
        if self.tags > limits.XML_TAGS:
            raise Malformed(name, say(limits.CELLS, most=limits.SHEET_CELLS))
        try:
            if "content.xml" in parts:
                return self._ods(name, parts["content.xml"])
            return self._xlsx(name, raw)
        except Malformed:
            raise
        except Exception:  # openpyxl has no error of its own for a damaged file
            raise Malformed(name, say(csv_rows.UNREADABLE)) from None

    def _count_size(self, name: str, size: int) -> None:
        self.size += size
        limits.check_unpacked(self.size, limits.SHEETS_UNPACKED, name)

    def _sheet(self, name: str, rows: Iterator[Row]) -> Sheet:
        kept = []
        for number, cells in rows:
            cells = [text and tidy(text) for text in cells]
            while cells and not cells[-1]:
                cells.pop()
            self.rows, self.cells = self.rows + bool(cells), self.cells + len(cells)
            limits.at_most(self.rows, limits.SHEET_ROWS, limits.ROWS, name)
            limits.at_most(self.cells, limits.SHEET_CELLS, limits.CELLS, name)
            if cells:
                kept.append((number, cells))
        return Sheet(name, kept)

    def _xlsx(self, name: str, raw: bytes) -> list[Sheet]:
        with warnings.catch_warnings(
            action="ignore"
        ):  # openpyxl warns of dropped styles and extensions.
            # openpyxl refuses XML entities when defusedxml is installed.
            book = load_workbook(BytesIO(raw), read_only=True, data_only=True, keep_links=False)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [self._sheet(f"{name}, {s.title}", self._xlsx_rows(name, s)) for s in shown]

    def _xlsx_rows(self, name: str, sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # the stated size is often wrong
        for number, row in enumerate(sheet.iter_rows(), 1):
            self.blanks += len(row) + 4
            if self.blanks > _MOST_BLANKS:
                raise Malformed(name, say(limits.CELLS, most=limits.SHEET_CELLS))
            if row:
                yield number, [_xlsx_text(cell) for cell in row]

    def _ods(self, name: str, content: bytes) -> list[Sheet]:
        tables = fromstring(content, forbid_dtd=True).iterfind(f"./*/*/{_TABLE}table")
        return [
            self._sheet(f"{name}, {tidy(t.get(f'{_TABLE}name', ''))}", self._ods_rows(name, t))
            for t in tables
        ]

    def _ods_rows(self, name: str, table: Element) -> Iterator[Row]:
        """ODS repeats blank cells up to the sheet's edge, so they are counted, not expanded."""
        number = 1
        for row in table.iter(f"{_TABLE}table-row"):
            cells: list[str] = []
            column = 0
            for cell in row:
                repeats = _repeats(cell, "columns")
                if text := _ods_text(cell).strip():
                    limits.at_most(column + repeats, limits.SHEET_CELLS, limits.CELLS, name)
                    cells += [""] * (column - len(cells)) + [text] * repeats
                column += repeats
            repeats = _repeats(row, "rows")
            if any(map(tidy, set(cells))):
                yield from ((number + again, cells) for again in range(repeats))
            number += repeats
