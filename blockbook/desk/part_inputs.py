"""Says what the costly parts of a desk are drawn from, so that they are not drawn for nothing.

A part that is not listed, such as the alarm and all that is due, is drawn at every refresh.
A template that starts to show something new needs it here. `tests/desk/test_parts.py` checks that.
"""

from collections.abc import Callable
from dataclasses import replace

from django.utils.translation import get_language

from blockbook.books.presenters import RuledRow
from blockbook.desk.buttons import Button
from blockbook.desk.panels import Desk, Panel
from blockbook.desk.sightings import sighting
from blockbook.journal.state import post_key
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from blockbook.people.actor_names import directory
from blockbook.timetables.board import Row


def viewpoint(visit: Visit, one_go: bool) -> object:
    """Give what every part depends on."""
    line, rights = visit.line, visit.rights
    today = line_clock(line).date()
    who = rights.actor, sorted(rights.roles), get_language(), directory().digest
    return line.stamp, line.description, line.rewound_at, line.archived_at, who, one_go, today


def _book(panel: Panel) -> object:
    return panel.desk.holds, panel.desk.book_marks.block_book(panel.section.id)


def _book_row(desk: Desk, ruled: RuledRow) -> object:
    row = ruled.row
    return desk.may_write, row.entry.hash, row.post, row.number, row.corrected_by


def _duty(desk: Desk) -> object:
    """A hand-over and a closed day depend on much else, so with those the part is always drawn."""
    robot = desk.robots.get(desk.id)
    may_change_to_it = desk.layout.meeting and not desk.holds
    if (desk.must_sign_on and (desk.on_duty or not robot)) or may_change_to_it or desk.closing:
        return None
    holders = [post.on_duty and post.on_duty.id for post in desk.snapshot.state.posts.values()]
    alerts = [alert.says for alert in desk.alerts if not alert.section]
    return desk.snapshot.changed[post_key(desk.id)], holders, robot, alerts


def _top(panel: Panel) -> object:
    """It is always drawn while there is a stop, a closure, or anything staged for a trainee."""
    desk, state = panel.desk, panel.state.sections[panel.section.id]
    if state.stop or state.closures or desk.mishaps or panel.section.id in desk.closings_tried:
        return None
    return panel.may_stop, panel.unattended


def _lane(panel: Panel, track: str) -> object:
    lane = next(each for each in panel.lanes if each.track == track)
    planned = lane.planned and (lane.planned.known_as, lane.planned.time)
    seen = panel.seen, panel.desk.may_write, sighting(panel, lane)
    return replace(lane, planned=None), planned, seen


def _drawing(panel: Panel) -> object:
    posts = [panel.desk.snapshot.changed[post_key(post)] for post in panel.section.posts]
    return panel.seen, posts, panel.described


def _instrument(panel: Panel) -> object:
    staged = [(each.pk, each.stage) for each in panel.desk.mishaps]
    return _drawing(panel), panel.broken_seals, staged


def _board_row(desk: Desk, row: Row, panel: Panel | None, button: Button | None) -> object:
    return (
        (desk.id, row.number, row.planned, row.call),
        (row.origin.id, row.destination.id, bool(row.inward), row.neighbours, row.turns_at_a_halt),
        (row.progress.train.name, row.progress.train.remark, row.known_as, row.last_report),
        (row.minutes_late, row.minutes_early, row.expected_time, row.set_aside, row.setback),
        panel and (panel.id, panel.seen, button),
    )


def _board(desk: Desk) -> object:
    return bool(desk.planned), [_board_row(desk, *each) for each in desk.next_trains]


def _frame(desk: Desk) -> object:
    # What is due for works can depend on the sections, and on the posts at their other ends.
    around = desk.snapshot.seq if desk.frame.state.works else None
    return desk.frame.seen, around, desk.book_marks.messages


INPUTS: dict[str, Callable[..., object]] = {
    "duty": _duty,
    "top": _top,
    "lane": _lane,
    "stops": lambda bar: bar.stops,
    "track": _drawing,
    "instrument": _instrument,
    "operations": lambda panel: panel.desk.holds,
    "book": _book,
    "board": _board,
    "frame": _frame,
}
ROW_INPUTS: dict[str, Callable[..., object]] = {"book": _book_row, "board": _board_row}
