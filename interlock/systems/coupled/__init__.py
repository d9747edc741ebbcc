"""Single-track block with coupled instruments (A.R.S. Bundel II, Titel V)."""

from collections.abc import Iterable
from typing import Any

from interlock.model.articles import block_article
from interlock.model.layout import SINGLE, Section
from interlock.model.rulebook import Grant, Guard, Step
from interlock.model.state import Order
from interlock.model.system import Authority, Signal, System
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.section.timekeeping import CLOCKS_CORRECTED
from interlock.systems import telephone
from interlock.systems.coupled import guidance, reports, seals, steps
from interlock.systems.coupled.instruments import CoupledState, Working
from interlock.systems.coupled.register import register_step
from interlock.systems.coupled.remedies import PART, is_for_a_fault, minding_remedies
from interlock.systems.coupled.symptoms import SYMPTOMS

INSTRUMENTS_IN_USE = Guard[CoupledState](
    "telephone_block",
    block_article("418, 422 a"),
    _("the instruments are in use"),
    lambda m: not m.state.by_telephone,
    _("Telephone block applies until the repair, so the instruments are not worked."),
)


def _on_the_instrument(step: Step[Any]) -> Step[Any]:
    return step.but(guards=(INSTRUMENTS_IN_USE, *step.guards))


def _reset(section: Section, state: CoupledState) -> CoupledState:
    """Reset the section. Faults stay open, and faulty instruments are no longer trusted."""
    unremedied = state.remedy is not None and is_for_a_fault(state.remedy)
    return CoupledState(
        faults=state.faults,
        seal_broken=state.seal_broken,
        by_telephone=state.by_telephone or state.seal_broken or unremedied,
        to_answer=state.to_answer,
        in_full=state.in_full if state.to_answer else None,
        **state.lasting(),
    )


def _signal(section: Section, state: CoupledState, post: str, which: str) -> Signal | None:
    if state.by_telephone:
        return None
    own, train = state.at(section, post), state.exchange
    if which == "block":
        passed = train.entered or state.remedy is not None
        return Signal(own.lever_reversed, passed, "open_block_signal", "close_block_signal")
    passed = train.arrived and train.sender != post
    return Signal(own.end_signal_open, passed, "open_end_signal", "close_end_signal")


def _admits(section: Section, state: CoupledState, post: str, train: str) -> bool:
    on_a_release = state.by_telephone or state.at(section, post).lever_reversed
    return on_a_release and telephone.admits(section, state, post, train)


def _authorities(section: Section, state: CoupledState) -> Iterable[Authority]:
    if state.by_telephone:
        yield from telephone.authorities(section, state)
    for post, instrument in zip(section.posts, state.instruments, strict=True):
        if instrument.block_signal_open:
            yield Authority(Grant.SIGNAL, SINGLE, post, state.exchange.train)
        elif instrument.lever_reversed:
            yield Authority(Grant.LEVER, SINGLE, post)


def _order_for(move: Working, signal: str) -> Order | None:
    coming = move.state.exchange
    expected = coming.train == move.train and coming.sender != move.post and not coming.arrived
    # Nothing would ever use up the order of a train that has been cancelled.
    cancelled = coming.phase is telephone.Phase.CANCELLING
    if signal == "end" and expected and not (cancelled or move.state.by_telephone):
        return Order(move.post, move.train, SINGLE, signal)
    return telephone.order_for(move, signal)


def _in_place_of_pedal(state: CoupledState) -> tuple[str, ...]:
    by_hand = state.remedy and state.remedy.name == "422 b"
    return (seals.BREAK_SEAL.op, seals.HAND_OPERATE.op) if by_hand else ()


_HELD_UP_BY_A_REMEDY = (
    *steps.ANNOUNCEMENTS,
    *map(_on_the_instrument, (*steps.INSTRUMENT_STEPS, *seals.SEAL_STEPS)),
    seals.UNDERSTOOD,
    CLOCKS_CORRECTED,
)

COUPLED = System(
    name="coupled",
    label=_("Coupled instruments"),
    drawing="coupled",
    tracks=(SINGLE,),
    steps=(
        *map(minding_remedies, _HELD_UP_BY_A_REMEDY),
        *(reports.REPORT_FAULT, reports.REPAIR, telephone.WITHDRAW_ACCEPTANCE),
        *stops.stop_steps(_reset),
    ),
    at_rest=lambda section: CoupledState(),
    due=guidance.due,
    inside=telephone.inside,
    describe=guidance.describe,
    standing=telephone.standing_by_track,
    track_of=telephone.track_of,
    named=telephone.named,
    renumbered=telephone.renumbered,
    authorities=_authorities,
    order_for=_order_for,
    order_guards=(telephone.letting_in(_admits),),
    admits=_admits,
    onto_bad_track=telephone.onto_bad_track,
    in_place_of_pedal=_in_place_of_pedal,
    signal=_signal,
    pedal=steps.TRIP_RELEASE.op,
    reminders=guidance.reminders,
    letters=telephone.letters,
    parts=PART.choices,
    symptoms=SYMPTOMS,
    register_step=register_step,
)
