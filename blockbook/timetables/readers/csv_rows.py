"""Reads CSV rows, detecting the encoding and the separator."""

import csv
from collections.abc import Iterator

from blockbook.text.textfiles import decode
from blockbook.timetables.readers import limits
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

Row = tuple[int, list[str]]
"""A row is its number in the file and its cells."""

UNREADABLE = _("This is not a GTFS feed, nor a sheet in CSV, XLSX or ODS.")
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def _text(name: str, raw: bytes) -> str:
    try:
        text = decode(raw)
    except Malformed:
        # Windows-1252 is what Excel saves in western Europe, and it may be pasted among UTF-8.
        # A wrong guess can only leave a station unmatched, and those are listed.
        text = raw.decode("utf-8", "surrogateescape").translate(_WINDOWS)
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in (text := text.lstrip("\ufeff").rstrip("\0\x1a")):
        raise Malformed(name, say(UNREADABLE))
    return text


def _separator(text: str) -> str:
    lines = text[: limits.LONGEST_ROW].split("\n")[:200]
    return max("\t;,|", key=lambda mark: sum(mark in line for line in lines))


def _lines(name: str, text: str) -> Iterator[str]:
    start, too_long = 0, _("A row is longer than {most} characters.")
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        limits.at_most(end - start, limits.LONGEST_ROW, too_long, name)
        yield text[start:end]
        start = end


def rows(name: str, raw: bytes, most_rows: int, most_cells: int) -> Iterator[Row]:
    """Yields the non-empty rows."""
    text = _text(name, raw)
    separator = _separator(text)
    limits.at_most(text.count("\n"), most_rows, limits.ROWS, name)
    limits.at_most(text.count(separator), most_cells, limits.CELLS, name)
    reader = csv.reader(_lines(name, text), delimiter=separator, skipinitialspace=True)
    number, lines_read = 0, 0
    unclosed = _("Row {row} has a quotation mark that is not closed.")
    try:
        for number, row in enumerate(reader, 1):
            if (
                reader.line_num > lines_read + 1
                and row[-1].endswith("\n")
                and row[-1].count(separator)
            ):
                raise Malformed(name, say(unclosed, row=number))
            lines_read = reader.line_num
            if any(cells := [cell.strip() for cell in row]):
                yield number, cells
    except csv.Error:
        raise Malformed(name, say(unclosed, row=number + 1)) from None
