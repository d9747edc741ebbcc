"""Writes a day as a sheet that imports again."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from io import BytesIO

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from blockbook.printing.spreadsheets import xlsx_cell
from blockbook.printing.table import Cell
from blockbook.timetables.plan import Train
from blockbook.timetables.presenters import reading_on
from blockbook.timetables.readers.parsed_trains import folded
from interlock import Layout

# These stay in English, so that a sheet reads the same whoever downloaded it.
_WIDTHS = {
    "Train": 12,
    "Name": 14,
    "Station": 28,
    "Arrival": 10,
    "Departure": 11,
    "Stops": 7,
    "Track": 7,
    "Remark": 36,
    "Train remark": 36,
}
_BOLD = Font(bold=True)


def labels_of(layout: Layout) -> dict[str, str]:
    """Gives each place its name, or its id where the name could be taken for another place."""
    places = layout.places.values()
    uses = Counter(key for place in places for key in {folded(place.name), folded(place.id)})
    return {p.id: p.name if folded(p.name) and uses[folded(p.name)] == 1 else p.id for p in places}


def workbook(title: str, widths: Iterable[int], rows: Iterable[Sequence[str]]) -> bytes:
    """Every cell is text. The first row is a heading, and so is each one after an empty row."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    is_heading = True
    for row in rows:
        cells = [xlsx_cell(sheet, Cell(text), _BOLD if is_heading else None) for text in row]
        for cell in filter(None, cells):
            cell.number_format = "@"  # Otherwise 00103 becomes 103 as soon as it is edited.
        sheet.append(cells)
        is_heading = not row
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def _rows(layout: Layout, day: date, trains: Sequence[Train]) -> Iterator[list[str]]:
    labels = labels_of(layout)
    yield list(_WIDTHS)
    for train in trains:
        for call in train.calls:
            times = (
                reading_on(layout, day, t) if t else "" for t in (call.arrival, call.departure)
            )
            yield [
                *(train.number, train.name, labels.get(call.post, call.post), *times),
                *("yes" if call.stops else "no", call.track, call.remark, train.remark),
            ]


def day_sheet(layout: Layout, day: date, trains: Sequence[Train]) -> bytes:
    return workbook("Timetable", _WIDTHS.values(), _rows(layout, day, trains))
