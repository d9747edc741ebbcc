"""The NS block systems I, II and III: block series on double track.

`kinds.py` has their windows side by side, and the end of this module their operations. These
invariants hold for all three:

- a signal is cleared only at a white block window, and by a post that owes no block;
- the window turns red behind each train, and white again only after that train has left the block;
- a post switches only while both of its blocks are empty and free.
"""

from collections.abc import Iterable
from typing import Any

from interlock.model.fields import Field
from interlock.model.layout import DOUBLE, Section
from interlock.model.operation import Settled
from interlock.model.rulebook import Guard, Note, Step
from interlock.model.system import System
from interlock.section import faults, stops
from interlock.section.timekeeping import CLOCKS_CORRECTED
from interlock.systems.series import (
    authorities,
    blocks,
    closures,
    notices,
    passages,
    switching,
    system_three,
    turns,
    views,
)
from interlock.systems.series.boxes import SERIES, InSeries, SeriesState, at_rest
from interlock.systems.series.kinds import BLOCK, KINDS

MOST_POSTS = 100


def _reset(section: Section, state: SeriesState) -> SeriesState:
    for end in section.ends:
        state = closures.put_to_rest(section, state, end, seal=False)
    return state


def _ends_overblocking(move: InSeries) -> Iterable[Note]:
    if move.given("reset"):
        yield Settled(blocks.OVERBLOCKED, move.section.id)


def _also(step: Step[Any], guard: Guard[SeriesState]) -> Step[Any]:
    return step.but(guards=(*step.guards, guard))


_STOP, _CONFIRM, _RESUME = stops.stop_steps(_reset)
_SHARED = (
    *(passages.CLEAR_SIGNAL, passages.train_passes(may_start=False), passages.REPLACE_SIGNAL),
    *(blocks.BLOCK_STEP, blocks.hand_release(overblocks=False)),
    *(switching.PROPOSE_SWITCH, switching.AGREE_SWITCH, switching.WITHDRAW_SWITCH),
    *(switching.SWITCH_OUT, switching.SWITCH_IN, notices.POST_NOTICE, notices.WITHDRAW_NOTICE),
    *(_STOP, _CONFIRM, _RESUME.but(notes=(*_RESUME.notes, _ends_overblocking))),
    *(CLOCKS_CORRECTED, faults.REPORT_FAULT, blocks.REPAIR),
)


def _system(name: str, *own: Step[Any], marks: tuple[Field, ...] = ()) -> System[SeriesState]:
    """Build a system from the shared steps, which `own` extends or overrides."""
    steps = {step.op: step for step in (*_SHARED, *own)}
    may_start = passages.SPLIT_BUTTON in marks
    return System(
        name=name,
        label=KINDS[name].label,
        drawing="series",
        tracks=(DOUBLE,),
        most_posts=MOST_POSTS,
        marks=marks,
        steps=tuple(steps.values()),
        at_rest=at_rest,
        due=turns.due,
        inside=views.inside,
        describe=views.describe,
        standing=views.standing,
        track_of=lambda move: move.given("towards") or "",
        named=authorities.named,
        renumbered=authorities.renumbered,
        authorities=authorities.authorities,
        order_for=authorities.order_for,
        order_guards=authorities.order_guards(steps[passages.CLEAR_SIGNAL.op], may_start),
        one_signal=True,
        onto_bad_track=authorities.onto_bad_track,
        put_to_rest=closures.put_to_rest,
        before_closing=closures.before_closing,
        closure_helps=closures.closure_helps,
        closure_notes=closures.ends_overblocking,
        sealed_part=BLOCK,
        open_bridges=system_three.open_bridges,
        own_rule=SERIES,
        signal=views.signal,
        reminders=views.reminders,
    )


NS_1 = _system("ns-1", blocks.OVERBLOCKING, blocks.hand_release(overblocks=True))
NS_2 = _system(
    "ns-2",
    blocks.AFTER_THE_REAR,
    passages.train_passes(may_start=True),
    passages.TRAIN_ENDS,
    marks=(passages.SPLIT_BUTTON,),
)
NS_3 = _system(
    "ns-3",
    *system_three.STEPS,
    _also(passages.CLEAR_SIGNAL, system_three.COUPLING_LOCKED),
    _also(switching.PROPOSE_SWITCH, system_three.NOTHING_COUPLED),
    marks=(system_three.COUPLING,),
)
