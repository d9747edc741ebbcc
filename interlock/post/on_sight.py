"""Until caution signals stand at bad track, each train is let onto it only with an E.S. 378."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.rulebook import Due, Fact, Flag, Grant, Guard, Meaning, Note, Step
from interlock.model.state import SectionState
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.section.bad_track import RULE, OnSection
from interlock.systems import SYSTEMS

_GOES_IN = (Meaning.ENTERS, Meaning.PASSES)


def lacks_order(move: OnSection) -> bool:
    """If the block does not know the train yet, any order from this post counts."""
    restriction = move.state.restriction
    if restriction is None or restriction.signals_stand:
        return False
    train = SYSTEMS[move.section.system].onto_bad_track(move)
    handed = (number for post, number in restriction.orders if post == move.post)
    return train is not None and not any(train in ("", number) for number in handed)


def _opens_a_signal(move: OnSection) -> bool:
    step = SYSTEMS[move.section.system].by_op.get(move.operation.op)
    return step is not None and step.gives is Grant.SIGNAL


ORDER_HANDED = Guard[SectionState](
    "no_order_for_bad_track",
    RULE,
    _("over bad track with no caution signals, the train has its E.S. 378"),
    lambda m: not (m.state.restriction and _opens_a_signal(m) and lacks_order(m)),
    _("There is bad track in the section. Hand the driver an E.S. 378 first."),
)


def notes(move: OnSection, step: Step[SectionState]) -> Iterable[Note]:
    if move.state.restriction and (meaning := step.meaning_of(move.section, move.operation)):
        if meaning in _GOES_IN and lacks_order(move):
            yield Flag("no_order")
        elif meaning is Meaning.PASSES and (move.post, move.train) in move.state.restriction.orders:
            yield Fact("on_sight", True)


def with_orders_used(move: OnSection, after: SectionState) -> SectionState:
    if after.restriction is None:
        return after
    inside = SYSTEMS[move.section.system].inside
    came_in = {*inside(move.section, after)} - {*inside(move.section, move.state)}
    if not (came_in or "on_sight" in move.facts):
        return after
    left = tuple(each for each in after.restriction.orders if each != (move.post, move.train))
    return replace(after, restriction=replace(after.restriction, orders=left))


def order_before(move: OnSection, step: Step[SectionState], due: Due) -> Iterable[Due]:
    """Yield the E.S. 378 that must come before a due step that lets a train onto bad track."""
    goes_in = step.meaning_of(move.section, move.operation) in _GOES_IN
    if (goes_in or step.gives is Grant.SIGNAL) and lacks_order(move):
        label = say(_("Hand the driver an E.S. 378"))
        yield replace(due, op="issue_order", fields={"form": "378"}, label=label, follows_on=False)
