"""The fields, guards and helpers that the steps of a closed track share."""

from dataclasses import replace
from typing import Any

from interlock.model.fields import Malformed, Named
from interlock.model.layout import DOUBLE, Layout
from interlock.model.operation import Operation
from interlock.model.rulebook import Guard, Move, Step, in_every_book
from interlock.model.state import Closure, ClosureStage, SectionState
from interlock.model.system import System
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.section.closed_tracks import RULE
from interlock.systems import SYSTEMS

OnSection = Move[SectionState]
PROPOSED, CLOSED, REOPENING = ClosureStage
TOWARDS = Named(
    "towards",
    _("The track for trains towards"),
    required=False,
    always_asked=True,
    options=lambda layout, post, section: {
        end: layout.post_name(end) for end in layout.sections[section].ends
    },
    applies=lambda layout, post, section: layout.sections[section].track == DOUBLE,
)
ENTERS_AT = Named(
    "enters_at",
    _("It enters at"),
    required=False,
    options=lambda layout, post, section: {
        each: layout.post_name(each) for each in layout.sections[section].posts
    },
)


def system_at(move: OnSection) -> System[Any]:
    return SYSTEMS[move.section.system]


def track_of(move: OnSection) -> str:
    return move.section.track_towards(move.given("towards"))


def closure_of(move: OnSection) -> Closure:
    closure = move.state.closure(track_of(move))
    assert closure is not None
    return closure


def stage_of(move: OnSection) -> ClosureStage | None:
    closure = move.state.closure(track_of(move))
    return closure.stage if closure else None


def changed(move: OnSection, **changes: Any) -> SectionState:
    return move.state.with_closure(track_of(move), replace(closure_of(move), **changes))


def track_word(layout: Layout, track: str) -> Phrase:
    if track not in layout.posts:
        return say(_("the track"))
    return say(_("the track towards {post}"), post=layout.post_name(track))


def about_the_track(move: OnSection, text: str, **words: Any) -> Phrase:
    return move.say(text, track=track_word(move.layout, track_of(move)), **words)


def names_its_track(layout: Layout, operation: Operation) -> None:
    if layout.sections[operation.section].track == DOUBLE and "towards" not in operation.fields:
        raise Malformed("towards", say(_("This is required.")))


STAGES = {
    None: _("At present {track} is open."),
    PROPOSED: _("Closing {track} is proposed, and not yet agreed."),
    CLOSED: _("At present {track} is closed."),
    REOPENING: _("Reopening {track} is proposed, and not yet agreed."),
}


def at_stage(*stages: ClosureStage | None, needs: str) -> Guard[SectionState]:
    return Guard(
        "wrong_stage",
        RULE,
        needs,
        lambda m: stage_of(m) in stages,
        lambda m: about_the_track(m, STAGES[stage_of(m)]),
    )


AN_END = Guard[SectionState](
    "not_an_end_post",
    RULE,
    _("this is an end post"),
    lambda m: m.post in m.section.ends,
    _("Only the posts at the section's ends take part in closing a track."),
)
IN_CHARGE = Guard[SectionState](
    "not_in_charge",
    RULE,
    _("this post is in charge"),
    lambda m: stage_of(m) is None or closure_of(m).in_charge == m.post,
    _("{other} is in charge of the closed track, and this step is theirs."),
)
THE_OTHER_END = Guard[SectionState](
    "own_proposal",
    RULE,
    _("the other end has proposed it"),
    lambda m: closure_of(m).in_charge != m.post,
    _("You made this proposal, so it is for {other} to agree."),
)


def closure_step(
    op: str, *fields: Any, guards: tuple[Guard[Any], ...], **declared: Any
) -> Step[Any]:
    usual: dict[str, Any] = {"check": names_its_track, "notes": (in_every_book,), "rings": 1}
    return Step(op=op, fields=(TOWARDS, *fields), guards=(AN_END, *guards), **(usual | declared))


def trains_inside(move: OnSection) -> str:
    return ", ".join(each.train for each in closure_of(move).movements)
