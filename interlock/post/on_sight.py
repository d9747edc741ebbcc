"""Until caution signals stand at bad track, each train is let in only with an E.S. 378."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from interlock.model.layout import Section
from interlock.model.rulebook import Due, Flag, Guard, Meaning, Note
from interlock.model.state import SectionState
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.section.bad_track import RULE, OnSection
from interlock.systems import SYSTEMS


def lacks_order(state: SectionState, post: str, train: str) -> bool:
    """If no train is named, any order from this post counts."""
    restriction = state.restriction
    if restriction is None or restriction.signals_stand:
        return False
    return not any(at == post and train in ("", number) for at, number in restriction.orders)


def _opens_block_signal(
    section: Section, state: SectionState, post: str, op: str, fields: Any
) -> bool:
    signal = SYSTEMS[section.system].signal(section, state, post, "block")
    if signal is None:
        return False
    return op == signal.opens and signal.is_worked_by(op, fields) and not signal.passed


def _order_handed(move: OnSection) -> bool:
    op, fields = move.operation.op, move.operation.fields
    if not move.state.restriction or not _opens_block_signal(
        move.section, move.state, move.post, op, fields
    ):
        return True
    # The signal opens for the train that the block has accepted, whichever the caller names.
    concerns = SYSTEMS[move.section.system].by_op[op].concerns
    return not lacks_order(move.state, move.post, (concerns and concerns(move)) or move.train)


ORDER_HANDED = Guard[SectionState](
    "no_order_for_bad_track",
    RULE,
    _("over bad track with no caution signals, the train has its E.S. 378"),
    _order_handed,
    _("There is bad track in the section. Hand the driver an E.S. 378 first."),
)


def entering(move: OnSection, after: SectionState) -> list[str]:
    """Return the trains that this step brings onto bad track."""
    if move.state.restriction is None:
        return []
    inside = SYSTEMS[move.section.system].inside
    before = {(each.train, each.towards) for each in inside(move.section, move.state)}
    return [
        each.train
        for each in inside(move.section, after)
        if (each.train, each.towards) not in before
    ]


def flag_missing_order(move: OnSection, after: SectionState) -> Iterable[Note]:
    if any(lacks_order(move.state, move.post, train) for train in entering(move, after)):
        yield Flag("no_order")


def with_orders_used(move: OnSection, after: SectionState) -> SectionState:
    used = {(move.post, train) for train in entering(move, after)}
    if not used or after.restriction is None:
        return after
    left = tuple(order for order in after.restriction.orders if order not in used)
    return replace(after, restriction=replace(after.restriction, orders=left))


def order_before(section: Section, state: SectionState, due: Due) -> Iterable[Due]:
    """Yield the E.S. 378 needed before a step that lets a train in."""
    if lacks_order(state, due.post, due.train):
        system = SYSTEMS[section.system]
        by_word = system.by_op[due.op].means is Meaning.ENTERS and system.admits(
            section, state, due.post, due.train
        )
        if by_word or _opens_block_signal(section, state, due.post, due.op, due.fields):
            label = say(_("Hand the driver an E.S. 378"))
            yield replace(
                due, op="issue_order", fields={"form": "378"}, label=label, follows_on=False
            )
