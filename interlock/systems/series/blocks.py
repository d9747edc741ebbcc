"""Blocking behind a train, each system's answer to a forgotten block, and release by hand."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.operation import Alert, Settled
from interlock.model.rulebook import Flag, Guard, Kind, Note, Step, in_own_book
from interlock.model.words import gettext_noop as _
from interlock.section import faults, stops
from interlock.section.faults import SEAL_BROKEN
from interlock.systems.series.boxes import (
    AT_DANGER,
    IN_SERVICE,
    NO_ORDER,
    NOT_THE_LAST,
    OWES_NOTHING,
    SERIES,
    SYSTEMS_TEXT,
    TOWARDS,
    InSeries,
    Place,
    SeriesState,
    condition,
    here,
    says,
    worded_here,
)
from interlock.systems.series.kinds import BLOCK, KINDS, OWN, PASSAGE, WHITE

BY_HAND = ours(_("Releasing by hand"))
OVERBLOCKED = "overblocked"


def _block(move: InSeries) -> SeriesState:
    place, kind = here(move), KINDS[move.section.system]
    turnings = (
        *(kind.blocks_behind if place.own.owes_behind else ()),
        *(kind.blocks_ahead if place.own.owes_ahead else ()),
    )
    place = place.turned(turnings)
    return place.changed(owes_behind=False, owes_ahead=False, owed_for="", pulled=False).state


BLOCK_STEP = Step[SeriesState](
    op="block",
    label=_("Block"),
    says=_("{post} has blocked behind train {train}."),
    concerns=lambda m: here(m).own.owed_for,
    fields=(TOWARDS,),
    guards=(
        IN_SERVICE,
        condition(
            "no_block_owed",
            SERIES,
            _("a train has passed since the post last blocked"),
            lambda at: at.own.owes,
            _("No train has passed {post} since it last blocked."),
        ),
        AT_DANGER,
    ),
    effect=_block,
    notes=(in_own_book,),
)


def _overblocking(move: InSeries) -> Iterable[Note]:
    place = here(move)
    if place.rear and place.rear.owes:
        text = _("{post} has blocked before {rear} did. {rear} stays locked once it blocks.")
        subject = f"{place.rear.post}:{place.towards}"
        yield Flag(OVERBLOCKED)
        yield Alert(OVERBLOCKED, move.section.id, subject, worded_here(move, text))


OVERBLOCKING = BLOCK_STEP.but(notes=(in_own_book, _overblocking))
"""System I lets the next post block over a forgotten block."""

AFTER_THE_REAR = BLOCK_STEP.but(
    guards=(
        *BLOCK_STEP.guards,
        condition(
            "passage_window_white",
            SYSTEMS_TEXT,
            _("the passage window is red, unless the train started here"),
            lambda at: not at.own.owes_behind or PASSAGE in at.own.red,
            _("The passage window is white: {rear} has not blocked behind this train."),
        ),
    )
)
"""System II refuses to block over a forgotten block."""


def is_overblocked(place: Place) -> bool:
    """Check if no post is left to give the release (system I only)."""
    return place.own.locked and not (place.next and place.next.owes)


def _released(move: InSeries) -> SeriesState:
    place = here(move).turned([(OWN, BLOCK, WHITE)]).changed(pulled=False)
    return replace(place.state, seal_broken=True)


def _seal(move: InSeries) -> Iterable[Note]:
    text = move.say(_("Seal broken at {post}: the block window is released by hand."))
    yield Alert(SEAL_BROKEN, move.section.id, f"{move.post}:{BLOCK}", text)
    yield Settled(OVERBLOCKED, move.section.id, f"{move.post}:{move.given('towards')}")


def hand_release(*, overblocks: bool) -> Step[SeriesState]:
    return Step(
        op="hand_release",
        label=_("Break the seal and release by hand"),
        kind=Kind.PERMISSION,
        says=says(_("Seal broken: the signal towards {end} is released by hand.")),
        fields=(TOWARDS,),
        guards=(
            *(IN_SERVICE, NOT_THE_LAST, AT_DANGER, OWES_NOTHING, NO_ORDER, stops.NOT_STOPPED),
            condition(
                "block_occupied",
                BY_HAND,
                _("the block ahead is empty"),
                lambda at: not at.own.ahead,
                _("A train is in the block from {post} to {next}."),
            ),
            condition(
                "nothing_to_release",
                BY_HAND,
                _("the post is overblocked (system I), or held by the one-pull lock"),
                lambda at: at.own.pulled or (overblocks and is_overblocked(at)),
                _("{post} is not overblocked, nor held by the one-pull lock. The seal stays."),
            ),
        ),
        effect=_released,
        notes=(in_own_book, _seal),
    )


def _renews_the_seal(move: InSeries) -> bool:
    return move.state.seal_broken and str(move.given("part") or BLOCK).lower() == BLOCK


def _repaired(move: InSeries) -> SeriesState:
    state = faults.REPAIR.effect(move)
    assert isinstance(state, SeriesState)
    return replace(state, seal_broken=False) if _renews_the_seal(move) else state


def _seal_renewed(move: InSeries) -> Iterable[Note]:
    if _renews_the_seal(move):
        yield Settled(SEAL_BROKEN, move.section.id)


_OPEN_FAULT: Guard[SeriesState] = faults.REPAIR.guards[0].unless(_renews_the_seal)
REPAIR = faults.REPAIR.but(
    guards=(_OPEN_FAULT,), effect=_repaired, notes=(*faults.REPAIR.notes, _seal_renewed)
)
