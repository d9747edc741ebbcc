"""Builds a sample sheet with a line's own posts and a few trains."""

from django.utils.translation import gettext as _

from blockbook.timetables.downloads import labels_of, workbook
from blockbook.timetables.presenters import longest_way, with_halts
from blockbook.timetables.readers.parsed_trains import HOUR
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Layout


def _rows(layout: Layout) -> list[list[str]]:
    posts, label_of = with_halts(layout, longest_way(layout)), labels_of(layout)
    labels = [label_of[post] for post in posts]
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
    return workbook(_("Timetable"), [30, 12], _rows(layout))
