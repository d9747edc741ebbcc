"""The four steps that close a track and open it again."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from interlock.model.clock import time_of_day
from interlock.model.fields import TEXT, Malformed, Moment
from interlock.model.layout import Layout
from interlock.model.operation import Alert, Operation
from interlock.model.rulebook import (
    Addition,
    Fact,
    Grant,
    Guard,
    Kind,
    Note,
    in_every_book,
)
from interlock.model.state import Closure, Movement, SectionState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post import authorities
from interlock.post.closures.declarations import (
    CLOSED,
    IN_CHARGE,
    PROPOSED,
    REOPENING,
    THE_OTHER_END,
    OnSection,
    about_the_track,
    at_stage,
    changed,
    closure_of,
    closure_step,
    names_its_track,
    stage_of,
    system_at,
    track_of,
    trains_inside,
)
from interlock.section.closed_tracks import PURPOSE, RULE
from interlock.section.faults import SEAL_BROKEN


def _unused(move: OnSection) -> list[Phrase]:
    layout, track = move.layout, track_of(move)
    held = (
        authorities.authority_says(layout, each)
        for each in authorities.standing(layout, move.line, move.section.id)
        if each.track == track and each.kind in (Grant.LEVER, Grant.ORDER)
    )
    return [*system_at(move).before_closing(layout, move.section, move.state, track), *held]


def _gives_a_reason(layout: Layout, operation: Operation) -> None:
    names_its_track(layout, operation)
    if not {"text", "purpose"} & operation.fields.keys():
        raise Malformed("text", say(_("This is required.")))


def _close(move: OnSection) -> SectionState:
    until = datetime.fromisoformat(move.given("until")) if move.given("until") else None
    if stage_of(move):
        return changed(move, stage=CLOSED, called=None, until=until or closure_of(move).until)
    purpose, why = move.given("purpose") or "", move.given("text") or ""
    closure = Closure(track_of(move), PROPOSED, move.post, purpose, why, until)
    return move.state.with_closure(closure.track, replace(closure, called=move.operation.now))


def _close_says(move: OnSection) -> Phrase:
    if stage_of(move):
        sentences = [
            about_the_track(move, _("{post} takes its proposal back: {track} stays closed."))
        ]
    elif purpose := move.given("purpose"):
        text = _("{post} proposes to close {track}: {purpose}.")
        sentences = [about_the_track(move, text, purpose=PURPOSE.word(purpose))]
    else:
        sentences = [about_the_track(move, _("{post} proposes to close {track}."))]
    if until := move.given("until"):
        time = time_of_day(datetime.fromisoformat(until), move.layout.zone)
        sentences.append(say(_("Until {time}."), time=time))
    return joined(*sentences)


CLOSE_TRACK = closure_step(
    "close_track",
    PURPOSE,
    replace(TEXT, label=_("Why"), required=False),
    Moment("until", _("Until"), required=False, ahead=True),
    label=_("Close the track"),
    says=_close_says,
    check=_gives_a_reason,
    guards=(
        at_stage(None, REOPENING, needs=_("the track is open, or this post is reopening it")),
        IN_CHARGE,
        Guard[SectionState](
            "authority_unused",
            RULE,
            _("no offer, acceptance, open signal or E.S. 422 for the track is unused"),
            lambda m: not _unused(m),
            lambda m: joined(*_unused(m), say(_("That must first be used or taken back."))),
        ).unless(stage_of),
    ),
    effect=_close,
)


def _on_the_track(move: OnSection) -> tuple[Movement, ...]:
    places = system_at(move).describe(move.section, move.state)["tracks"][track_of(move)]["places"]
    index, (first, last) = move.section.posts.index, move.section.ends
    return tuple(
        Movement(each["train"], first, last)
        if index(each["from"]) < index(each["to"])
        else Movement(each["train"], last, first)
        for each in places
        if each["standing"] == "inside"
    )


def _turns_windows(move: OnSection) -> bool:
    system, section = system_at(move), move.section
    now, normal = (
        system.describe(section, state)["tracks"][track_of(move)].get("windows", {})
        for state in (move.state, system.at_rest(section))
    )
    return any(windows != normal[post] for post, windows in now.items())


def _closing_notes(move: OnSection) -> Iterable[Note]:
    yield Fact("to_rest", track_of(move))
    yield from system_at(move).closure_notes(move.section, track_of(move))
    if inside := _on_the_track(move):
        trains = ", ".join(each.train for each in inside)
        yield Addition(say(_("Inside: {trains}."), trains=trains))
    if _turns_windows(move):
        says = about_the_track(move, _("Seal broken, to put the instruments of {track} to rest."))
        yield Fact("seal", system_at(move).sealed_part)
        yield Alert(SEAL_BROKEN, move.section.id, f":{track_of(move)}", says)
        yield Addition(says)


def _agree_closing(move: OnSection) -> SectionState:
    track, inside = track_of(move), tuple(sorted(_on_the_track(move)))
    state = changed(move, stage=CLOSED, called=None, movements=inside, used=bool(inside))
    state = replace(state, orders=tuple(each for each in state.orders if each.track != track))
    rested: SectionState = system_at(move).put_to_rest(
        move.section, state, track, "seal" in move.facts
    )
    return replace(rested, stop=state.stop)


AGREE_CLOSING = closure_step(
    "agree_closing",
    label=_("Agree to close the track"),
    says=lambda m: about_the_track(m, _("Agreed: {track} is closed, and {other} is in charge.")),
    guards=(at_stage(PROPOSED, needs=_("closing has been proposed")), THE_OTHER_END),
    effect=_agree_closing,
    notes=(in_every_book, _closing_notes),
    answer_to=(CLOSE_TRACK.op,),
)


def _by_the_wrong_line(move: OnSection) -> list[str]:
    tracks = system_at(move).describe(move.section, move.state)["tracks"].values()
    return [str(track["train"]) for track in tracks if track.get("wrong_line")]


def _reopen(move: OnSection) -> SectionState:
    if stage_of(move) is PROPOSED:
        return move.state.with_closure(track_of(move), None)
    return changed(move, stage=REOPENING, called=move.operation.now)


REOPEN_TRACK = closure_step(
    "reopen_track",
    label=_("Reopen the track"),
    says=lambda m: about_the_track(
        m,
        _("{post} takes its proposal back: {track} stays open.")
        if stage_of(m) is PROPOSED
        else _("{post} says that {track} is clear, and proposes to reopen it."),
    ),
    guards=(
        at_stage(PROPOSED, CLOSED, needs=_("the track is closed, or this post has proposed it")),
        IN_CHARGE,
        Guard(
            "movement_inside",
            RULE,
            _("no movement is inside"),
            lambda m: not trains_inside(m),
            lambda m: m.say(_("Still inside: {trains}."), trains=trains_inside(m)),
        ),
        Guard[SectionState](
            "wrong_line_in_use",
            RULE,
            _("no exchange for the wrong line is open"),
            lambda m: not _by_the_wrong_line(m),
            lambda m: m.say(
                _("The exchange for train {train}, by the wrong line, is not finished."),
                train=_by_the_wrong_line(m)[0],
            ),
        ).unless(lambda m: stage_of(m) is PROPOSED),
    ),
    effect=_reopen,
    kind=Kind.REPORT,
)
AGREE_REOPENING = closure_step(
    "agree_reopening",
    label=_("Agree: the track is clear"),
    says=lambda m: about_the_track(m, _("Agreed: {track} is clear, and open again.")),
    guards=(at_stage(REOPENING, needs=_("reopening has been proposed")), THE_OTHER_END),
    effect=lambda m: m.state.with_closure(track_of(m), None),
    answer_to=(REOPEN_TRACK.op,),
    kind=Kind.REPORT,
)
