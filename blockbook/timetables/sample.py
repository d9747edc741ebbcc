"""Builds a sample sheet with a line's own posts and a few trains."""

from io import BytesIO

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font

from blockbook.timetables.presenters import longest_way
from blockbook.timetables.readers.parsed_trains import HOUR, folded
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Layout


def _rows(layout: Layout) -> list[list[str]]:
    posts = [layout.posts[post] for post in longest_way(layout)]
    names = [folded(post.name) for post in layout.posts.values()]
    labels = [post.name if names.count(folded(post.name)) == 1 else post.id for post in posts]
    # A long line gets less time for each block, so that its trains still fit in the day.
    step = min(600, 3 * HOUR // len(posts) // 60 * 60) or 20
    turn = -(-step * len(posts) // 1800) * 1800
    rows: list[list[str]] = []
    for up in (0, 1):
        rows.append([_("Station"), "", *(str(101 + up + 2 * n) for n in (0, 1))])
        for at, label in enumerate(labels[:: -1 if up else 1]):
            leaves = [8 * HOUR + (up + 2 * n) * turn + at * step for n in (0, 1)]
            arrives = [time - step // 300 * 60 for time in leaves]
            if at > 0:
                rows.append([label, _("Arrival"), *map(format_time, arrives)])
            if at < len(posts) - 1:
                rows.append([label, _("Departure"), *map(format_time, leaves)])
        rows.append([])
    return rows


def sample(layout: Layout) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet(_("Timetable"))
    sheet.column_dimensions["A"].width = 30
    sheet.column_dimensions["B"].width = 12
    for row in _rows(layout):
        cells = [WriteOnlyCell(sheet, text) for text in row]
        for cell in cells:
            cell.data_type = "s"  # A post's name must never run as a formula.
            cell.font = Font(bold=not row[1])
        sheet.append(cells)
    content = BytesIO()
    book.save(content)
    return content.getvalue()
