"""Finds what a workbook's values do not tell: hidden and merged cells, formulas and footnotes."""

from dataclasses import dataclass, field
from io import BytesIO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from blockbook.timetables.readers.sheet import Cell

FOOTNOTE = "*"
"""This replaces text in superscript, which would otherwise turn train 101¹ into 1011."""
_LAST_COLUMN = 16384


@dataclass
class Concealed:
    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    merges: list[tuple[Cell, Cell]] = field(default_factory=list)
    texts: dict[Cell, str] = field(default_factory=dict)
    """These replace the values of their cells."""

    def hide_columns(self, first: int, last: int) -> None:
        if first not in self.columns:
            self.columns.update(range(max(first, 1), min(last, _LAST_COLUMN) + 1))


def _is_hidden(element: Element) -> bool:
    return element.get("hidden") in ("1", "true")


def _is_raised(run: Element) -> bool:
    return any(align.get("val") == "superscript" for align in run.iterfind("{*}rPr/{*}vertAlign"))


def _text(cell: Element) -> str:
    # A formula whose result is empty text is saved with the type “str”.
    if cell.find("{*}f") is not None and not cell.findtext("{*}v") and cell.get("t") != "str":
        return f"={cell.findtext('{*}f') or '?'}"
    if any(map(_is_raised, runs := cell.findall("{*}is/{*}r"))):
        return "".join(FOOTNOTE if _is_raised(run) else run.findtext("{*}t", "") for run in runs)
    return ""


def in_xlsx(part: bytes) -> Concealed:
    """Reads a worksheet's XML, because openpyxl skips these things when it streams one."""
    found, row = Concealed(), 0
    for _event, element in iterparse(BytesIO(part), forbid_dtd=True):
        match element.tag.rpartition("}")[2]:
            case "col" if _is_hidden(element):
                found.hide_columns(int(element.attrib["min"]), int(element.attrib["max"]))
            case "mergeCell":
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                if left and top and right and bottom:
                    found.merges.append(((top, left), (bottom, right)))
            case "row":
                row, column = int(element.get("r", row + 1)), 0
                if _is_hidden(element):
                    found.rows.add(row)
                for cell in element:
                    column = coordinate_to_tuple(at)[1] if (at := cell.get("r")) else column + 1
                    if len(cell) and (text := _text(cell)):
                        found.texts[row, column] = text
                element.clear()
    return found
