"""Admitting a train to a closed track, and reporting it out."""

from dataclasses import replace

from interlock.model.fields import COMPLETE, TRAIN, YesNo
from interlock.model.rulebook import Grant, Guard, Meaning, in_book, in_every_book
from interlock.model.state import Movement, SectionState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.closures.declarations import (
    CLOSED,
    ENTERS_AT,
    IN_CHARGE,
    OnSection,
    about_the_track,
    at_stage,
    changed,
    closure_of,
    closure_step,
    stage_of,
    system_at,
    track_of,
    trains_inside,
)
from interlock.section import stops
from interlock.section.closed_tracks import RULE


def _admit_says(move: OnSection) -> Phrase:
    text = _("E.S. 378: train {train} may enter {track} at {start}, on sight, at 20 km/h at most.")
    said = about_the_track(move, text, start=move.name(move.given("enters_at") or move.post))
    if not trains_inside(move):
        return said
    return joined(said, say(_("Also inside, and warned: {trains}."), trains=trains_inside(move)))


def _admit(move: OnSection) -> SectionState:
    start = move.given("enters_at") or move.post
    towards = move.section.heading(start, track_of(move))
    inside = (*closure_of(move).movements, Movement(move.train, start, towards))
    return changed(move, movements=tuple(sorted(inside)), used=True, admitted=True)


def _open_bridges(move: OnSection) -> list[str]:
    return system_at(move).open_bridges(move.layout, move.state)


MOST_MOVEMENTS = 20
ADMIT = closure_step(
    "admit",
    TRAIN,
    ENTERS_AT,
    YesNo(
        "warned",
        _("Every driver inside has been told, and stands or runs on sight"),
        required=False,
    ),
    label=_("Admit to the closed track"),
    says=_admit_says,
    guards=(
        at_stage(CLOSED, needs=_("the track is closed")),
        IN_CHARGE,
        stops.NOT_STOPPED,
        Guard(
            "number_taken",
            RULE,
            _("the number is not named in the section"),
            lambda m: m.train not in system_at(m).numbers(m.state),
            _("Train {train} is already named in this section."),
        ),
        Guard(
            "bridge_unlocked",
            RULE,
            _("no bridge is unlocked"),
            lambda m: not _open_bridges(m),
            lambda m: m.say(_("The bridge at {at} is unlocked."), at=m.name(_open_bridges(m)[0])),
        ),
        Guard(
            "drivers_not_warned",
            RULE,
            _("with anything inside: every driver has been warned"),
            lambda m: bool(m.given("warned")) or not trains_inside(m),
            lambda m: m.say(
                _("First warn every driver who is inside, and say so: {trains}."),
                trains=trains_inside(m),
            ),
        ),
        Guard(
            "too_many_movements",
            RULE,
            _("fewer than 20 movements are inside"),
            lambda m: len(closure_of(m).movements) < MOST_MOVEMENTS,
            _("Twenty movements are inside already."),
        ),
    ),
    effect=_admit,
    notes=(in_every_book, in_book("orders")),
    means=Meaning.ADMITS,
    gives=Grant.ADMISSION,
)


def _movement(move: OnSection) -> Movement | None:
    inside = closure_of(move).movements if stage_of(move) else ()
    return next((each for each in inside if each.train == move.train), None)


def _out_says(move: OnSection) -> Phrase:
    if stops.is_divided(move):
        return stops.divided_says(move)
    if (movement := _movement(move)) and movement.came_from == move.post:
        return move.say(_("Train {train} is back at {post}, complete, and out of the section."))
    return move.say(_("Train {train} has left the section complete at {post}."))


def _report_out(move: OnSection) -> SectionState:
    if stops.is_divided(move):
        return stops.stopped_as_divided(move.state)
    left = tuple(each for each in closure_of(move).movements if each != _movement(move))
    return changed(move, movements=left)


REPORT_OUT = closure_step(
    "report_out",
    TRAIN,
    replace(COMPLETE, always_asked=True),
    label=_("Report it out of the closed track"),
    says=_out_says,
    guards=(
        Guard(
            "no_such_movement",
            RULE,
            _("the train is a movement of the closed track"),
            lambda m: _movement(m) is not None,
            _("Train {train} is not on record inside a closed track here."),
        ),
        stops.TAIL_REPORTED,
    ),
    effect=_report_out,
    notes=(lambda m: stops.divided_notes(m) if stops.is_divided(m) else in_every_book(m),),
    means=Meaning.EMERGES,
)
