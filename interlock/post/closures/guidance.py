"""Leads both posts through a closure, starting from what has happened."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from interlock.model.clock import time_of_day
from interlock.model.fields import TRAIN
from interlock.model.layout import SINGLE, Layout, Section
from interlock.model.rulebook import Due, Step, Turn
from interlock.model.state import Closure, Movement, SectionState
from interlock.model.system import Reminder, Tick
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.closures.declarations import CLOSED, PROPOSED, REOPENING, STAGES, track_word
from interlock.post.closures.movements import ADMIT, REPORT_OUT
from interlock.post.closures.stages import AGREE_CLOSING, AGREE_REOPENING, CLOSE_TRACK, REOPEN_TRACK
from interlock.section.closed_tracks import (
    ABSENT_POST,
    COMES_BACK,
    FAILED,
    PURPOSE,
    RULE,
    SHUNT,
    WORKS_TRAIN,
)
from interlock.systems import SYSTEMS

STARTS = {
    FAILED: _("The train has failed"),
    COMES_BACK: _("The train comes back"),
    WORKS_TRAIN: _("Send a works train"),
    SHUNT: _("Shunt into the section"),
    ABSENT_POST: _("A block post does not answer"),
}
_ADMISSIONS = {
    FAILED: _("Send help"),
    WORKS_TRAIN: _("Admit the works train"),
    SHUNT: _("Let the shunt in"),
    ABSENT_POST: _("Let the train in, on sight"),
}


def _due(step: Step[Any], post: str, track: str, label: str = "", **more: Any) -> Due:
    fields = ({} if track == SINGLE else {"towards": track}) | more.pop("fields", {})
    return Due(post, step.op, track, fields=fields, label=say(label) if label else None, **more)


def starts(section: Section, state: SectionState, post: str) -> Iterable[Due]:
    """Yield what may have happened on each open track. The rules may yet refuse to close it."""
    tracks = SYSTEMS[section.system].describe(section, state)["tracks"]
    for name, track in tracks.items():
        if post not in section.ends or state.closure(name):
            continue
        purposes = [FAILED, COMES_BACK] if track["trains"] else [WORKS_TRAIN, SHUNT]
        for purpose in purposes + [ABSENT_POST] * (len(section.posts) > 2):
            fields, asks = {"purpose": purpose}, purpose == WORKS_TRAIN
            yield _due(CLOSE_TRACK, post, name, STARTS[purpose], fields=fields, asks=asks)


def _has_served(closure: Closure) -> bool:
    """The train that a track was to be closed for may have got out before the other end agreed."""
    return not closure.movements and (closure.used or closure.purpose in (FAILED, COMES_BACK))


def _admission(section: Section, state: SectionState, closure: Closure) -> Due:
    post, purpose, inside = closure.in_charge, closure.purpose, closure.movements
    needless = _has_served(closure) or (purpose == ABSENT_POST and inside)
    if closure.admitted or needless or purpose not in _ADMISSIONS:
        return _due(ADMIT, post, closure.track, turn=Turn.ASIDE, asks=True)
    shunt = f"SHUNT {post}".upper()[: TRAIN.longest]
    taken = shunt in SYSTEMS[section.system].numbers(state)
    train = shunt if purpose == SHUNT and not taken else ""
    # A train that goes through enters where its track begins, whichever end is in charge.
    through = purpose == ABSENT_POST and closure.track != SINGLE
    fields = {"enters_at": section.far_end(closure.track)} if through else {}
    label = _ADMISSIONS[purpose]
    return _due(ADMIT, post, closure.track, label, train=train, fields=fields, asks=bool(inside))


def _expected_at(section: Section, closure: Closure, movement: Movement) -> str:
    if closure.purpose == COMES_BACK and movement.came_from in section.ends:
        return movement.came_from
    return movement.towards if closure.purpose == ABSENT_POST else closure.in_charge


def _reports(section: Section, closure: Closure, movement: Movement) -> Iterable[Due]:
    track, train = closure.track, movement.train
    for post in section.ends:
        turn = Turn.DUE if post == _expected_at(section, closure, movement) else Turn.ASIDE
        back = post == movement.came_from
        label = _("It is back, tail signal seen") if back else _("Report it out, tail signal seen")
        due = _due(
            REPORT_OUT, post, track, label, train=train, fields={"complete": True}, turn=turn
        )
        if (closure.purpose, post, len(closure.movements)) == (SHUNT, closure.in_charge, 1):
            label = _("The shunt is back and the track is clear")
            due = replace(due, label=say(label), then=(_due(REOPEN_TRACK, post, track),))
        yield due
        if turn is Turn.DUE:
            label, fields = _("No tail signal: stop traffic"), {"complete": False}
            yield _due(REPORT_OUT, post, track, label, train=train, fields=fields, turn=Turn.ASIDE)


def due(section: Section, state: SectionState) -> Iterable[Due]:
    for closure in state.closures:
        post, track, other = closure.in_charge, closure.track, section.far_end(closure.in_charge)
        take_back = _("Take the proposal back")
        if closure.stage is PROPOSED:
            yield _due(AGREE_CLOSING, other, track, since=closure.called)
            yield _due(REOPEN_TRACK, post, track, take_back, turn=Turn.ASIDE)
        elif closure.stage is REOPENING:
            yield _due(AGREE_REOPENING, other, track, since=closure.called)
            why = {"purpose": closure.purpose} if closure.purpose else {"text": closure.why}
            yield _due(CLOSE_TRACK, post, track, take_back, fields=why, turn=Turn.ASIDE)
        else:
            yield replace(_admission(section, state, closure), assumes={"warned": True})
            for movement in closure.movements:
                yield from _reports(section, closure, movement)
            # During a stop the record may be wrong, as it is after an untrue report.
            turn = Turn.DUE if _has_served(closure) and not state.stop else Turn.ASIDE
            yield _due(REOPEN_TRACK, post, track, _("The track is clear: reopen it"), turn=turn)


def stage_says(layout: Layout, closure: Closure) -> Phrase:
    return say(STAGES[closure.stage], track=track_word(layout, closure.track))


def closure_says(layout: Layout, closure: Closure) -> Phrase:
    """Say who is in charge, why, until when, and what is inside."""
    sentences = [
        stage_says(layout, closure),
        say(_("{post} is in charge."), post=layout.post_name(closure.in_charge)),
    ]
    purpose = [PURPOSE.word(closure.purpose)] if closure.purpose else []
    why = [say("{why}", why=closure.why.rstrip("."))] if closure.why else []
    sentences.append(say(_("Why: {why}."), why=joined(*purpose, *why, by="; ")))
    if closure.until:
        sentences.append(say(_("Until {time}."), time=time_of_day(closure.until, layout.zone)))
    if closure.movements:
        trains = ", ".join(each.train for each in closure.movements)
        sentences.append(say(_("Inside: {trains}."), trains=trains))
    return joined(*sentences)


def reminder(layout: Layout, section: Section, closure: Closure) -> Reminder:
    post, other, stage = closure.in_charge, section.far_end(closure.in_charge), closure.stage
    emptied = stage is REOPENING or (stage is CLOSED and _has_served(closure))
    ticks = (
        Tick(post, say(CLOSE_TRACK.label), True),
        Tick(other, say(AGREE_CLOSING.label), stage is not PROPOSED),
        Tick(post, say(_("Admit what must go in, until all is reported out")), emptied),
        Tick(post, say(REOPEN_TRACK.label), stage is REOPENING),
        Tick(other, say(AGREE_REOPENING.label), False),
    )
    return Reminder(closure_says(layout, closure), RULE, ticks)
