"""Takes a few sheets out of an ODS workbook that is too large to parse whole."""

import re
import zlib
from collections.abc import Collection, Iterator
from zipfile import BadZipFile, ZipFile

from blockbook.timetables.readers import limits
from blockbook.timetables.readers.csv_rows import UNREADABLE, Row
from blockbook.timetables.readers.xml_stream import End, Start, events
from interlock import Malformed
from interlock.model.words import say

CONTENT = "content.xml"
_CHUNK, _OVERLAP = 2**20, 1024
_TABLE = rb""":table\s(?:(?!:table\s)[^<>]){0,300}?:name=["'](?i:(%s))["']"""
_PREFIX = re.compile(rb"<([\w.-]{1,40})\Z")
_CELLS = ("table-cell", "covered-table-cell")
_VALUES = ("time-value", "date-value", "value", "string-value")
_LONGEST_CELL = 1000


def _chunks(name: str, archive: ZipFile) -> Iterator[bytes]:
    try:
        with archive.open(CONTENT) as content:
            while chunk := content.read(_CHUNK):
                yield chunk
    except (BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError, OverflowError):
        raise Malformed(name, say(UNREADABLE)) from None


def cut_out(name: str, archive: ZipFile, titles: Collection[str], most: int) -> dict[str, bytes]:
    """Returns the XML of the sheets with these lower-case titles, up to `most` bytes in all.

    They are found in the bytes, which is many times faster than parsing the sheets between them.
    """
    sheets: dict[str, bytes] = {}
    held, title, closing = bytearray(), "", b""
    for chunk in _chunks(name, archive):
        searched = max(len(held) - _OVERLAP, 0)
        held += chunk
        while len(sheets) < len(titles):
            if not title:
                wanted = "|".join(each for each in titles if each not in sheets).encode()
                tag = re.search(_TABLE % wanted, held)
                prefix = tag and _PREFIX.search(held, max(tag.start() - 41, 0), tag.start())
                if not (tag and prefix):
                    del held[:-_OVERLAP]
                    break
                title, closing = tag[1].decode().lower(), b"</%s:table>" % prefix[1]
                del held[: prefix.start()]
                searched = 0
            end = held.find(closing, searched)
            size = len(held) if end < 0 else end
            limits.check_unpacked(size + sum(map(len, sheets.values())), most, name)
            if end < 0:
                break
            sheets[title], title = bytes(held[: end + len(closing)]), ""
            del held[: end + len(closing)]
        else:
            break
    return sheets | ({title: bytes(held)} if title else {})


def _repeats(tag: Start, what: str) -> int:
    given = tag.attributes.get(f"number-{what}-repeated", "")
    return max(int(given), 1) if given.isdecimal() and len(given) < 10 else 1


def rows(name: str, sheet: bytes, columns: int) -> Iterator[Row]:
    """Yields the first `columns` cells of each row that has any: their values, or else the text."""
    cells: list[str] = []
    number, filled, down, across, notes = 1, 0, 1, 1, 0
    value = text = ""
    for event in events(name, sheet):
        if isinstance(event, str):
            text += "" if notes or len(text) > _LONGEST_CELL else event
        elif event.tag == "annotation":
            notes += 1 if isinstance(event, Start) else -1
        elif isinstance(event, End):
            if event.tag in _CELLS:
                whole = (value or text)[:_LONGEST_CELL].strip()
                cells += [whole] * min(across, columns - len(cells))
            elif event.tag == "table-row":
                if any(cells):
                    filled += down
                    limits.at_most(filled, limits.SHEET_ROWS, limits.ROWS, name)
                    cells += [""] * (columns - len(cells))
                    yield from ((number + again, cells) for again in range(down))
                number += down
        elif event.tag in _CELLS:
            across, text = _repeats(event, "columns"), ""
            value = next(filter(None, map(event.attributes.get, _VALUES)), "")
        elif event.tag == "table-row":
            cells, down = [], _repeats(event, "rows")
        elif event.tag in ("p", "s", "tab", "line-break") and len(text) <= _LONGEST_CELL:
            text += " "
