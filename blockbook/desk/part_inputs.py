"""Says what the costly parts of a desk are drawn from, so that they are not drawn for nothing.

The steps, the stop, the reminders and the bar are not listed, so they are drawn at every refresh.
A template that starts to show something new needs it here. `tests/desk/test_parts.py` checks that.
"""

from collections.abc import Callable
from typing import Any

from django.utils.translation import get_language

from blockbook.desk.panels import Desk, Panel
from blockbook.journal.state import post_key
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from blockbook.people.actor_names import directory


def viewpoint(visit: Visit, one_go: bool) -> object:
    """Give what every part depends on."""
    line, rights = visit.line, visit.rights
    today = line_clock(line).date()
    who = rights.actor, sorted(rights.roles), get_language(), directory().digest
    return line.description, line.archived_at, who, one_go, today


def _book(panel: Panel) -> object:
    return panel.desk.holds, panel.desk.book_marks.block_book(panel.section.id)


def _drawing(panel: Panel) -> object:
    posts = [panel.desk.snapshot.changed[post_key(post)] for post in panel.section.posts]
    return panel.seen, posts, panel.described


def _instrument(panel: Panel) -> object:
    staged = [(each.pk, each.stage) for each in panel.desk.mishaps]
    return _drawing(panel), panel.broken_seals, staged


def _board(desk: Desk) -> object:
    rows = [
        (
            (row.number, row.planned, row.arrival, row.origin.id, row.destination.id),
            (row.neighbours, row.minutes_late, row.set_aside, row.setback, row.last_report),
            (row.call, row.progress.train.name, row.progress.train.remark, row.known_as),
            (row.minutes_early, row.expected_time, row.turns_at_a_halt),
            panel and (panel.id, panel.seen, button),
        )
        for row, panel, button in desk.next_trains
    ]
    return bool(desk.planned), rows


def _frame(desk: Desk) -> object:
    # What is due for works can depend on the sections, and on the posts at their other ends.
    around = desk.snapshot.seq if desk.frame.state.works else None
    return desk.frame.seen, around, desk.book_marks.messages


INPUTS: dict[str, Callable[[Any], object]] = {
    "track": _drawing,
    "instrument": _instrument,
    "operations": lambda panel: panel.desk.holds,
    "book": _book,
    "board": _board,
    "frame": _frame,
}
