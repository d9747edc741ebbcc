"""Moves levers. The frame's model is ours, and applies even if the real locking is void."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours, works_article
from interlock.model.fields import YesNo
from interlock.model.frame_state import Stage, Works
from interlock.model.layout import Layout, Lever
from interlock.model.rulebook import Addition, Flag, Grant, Guard, Move, Note, Step
from interlock.model.state import Closure, PostState, SectionState, including
from interlock.model.system import Signal
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post import on_sight
from interlock.post.frame.protection import device_word, lets_move, lever_to_follow, on_lever
from interlock.post.frame.route_table import LEVER, NORMAL, POSITION, REVERSE, SIGNAL, Frame, route
from interlock.section import closed_tracks
from interlock.systems import SYSTEMS

RULE = ours(_("The lever frame"))
AtPost = Move[PostState]
NOT_FOLLOWED = _("Lever {first} must move first, to match what was done by hand on the ground.")


def frame_of(move: Move[object]) -> Frame:
    return move.layout.posts[move.post].levers


def position(state: PostState, lever: str) -> str:
    return REVERSE if lever in state.reversed else NORMAL


def tied_signal(move: Move[object], lever: Lever) -> Signal | None:
    if not lever.section:
        return None
    section, state = move.layout.sections[lever.section], move.line.sections[lever.section]
    return SYSTEMS[section.system].signal(section, state, move.post, lever.signal)


def _lever(move: AtPost) -> Lever:
    return frame_of(move)[move.given("lever")]


def _barring(move: AtPost) -> list[Works]:
    frame, lever, to = frame_of(move), move.given("lever"), move.given("to")
    return [works for works in move.state.works if not lets_move(frame, works, lever, to)]


def _barred_says(move: AtPost) -> Phrase:
    def one(works: Works) -> Phrase:
        protection = on_lever(works, move.given("lever"))
        assert protection is not None
        text = _("The works on {works} have not released lever {lever} ({device}).")
        return move.say(text, works=works.name, device=device_word(protection))

    return joined(*map(one, _barring(move)))


def locked_by(move: AtPost, lever: str) -> list[str]:
    frame = frame_of(move)
    return [other for other in move.state.reversed if lever in frame[other].needs]


def locked_says(move: AtPost, lever: str) -> Phrase:
    text = _("Lever {lever} is locked while these are reversed: {others}.")
    return move.say(text, lever=lever, others=", ".join(locked_by(move, lever)))


def _not_followed(move: AtPost) -> list[str]:
    needed = route(frame_of(move), move.given("lever")) if move.given("to") == REVERSE else {}
    return [lever for works in move.state.works if (lever := lever_to_follow(works)) in needed]


def _unmet(move: AtPost) -> list[Phrase]:
    return [
        move.say(_("{other} {position}"), other=other, position=POSITION.word(needed))
        for other, needed in _lever(move).needs.items()
        if move.given("to") == REVERSE and position(move.state, other) != needed
    ]


def _not_the_frames_say(move: AtPost) -> bool:
    """Return False only for pulling a block signal that its section does not track."""
    lever = _lever(move)
    return lever.signal != "block" or move.given("to") == NORMAL or bool(tied_signal(move, lever))


def section_move(move: Move[object], section: str, **fields: str) -> Move[SectionState]:
    """Return a post's move as that section's rules see it."""
    operation = move.operation
    operation = replace(operation, section=section, fields={**operation.fields, **fields})
    return Move(move.layout, move.line, move.line.sections[section], operation)


def track_of_lever(layout: Layout, post: str, lever: Lever) -> str:
    section = layout.sections[lever.section]
    return section.track_towards(section.far_end(post) if lever.signal == "block" else post)


def _closure(move: AtPost) -> Closure | None:
    if not (lever := _lever(move)).section:
        return None
    return move.line.sections[lever.section].closure(track_of_lever(move.layout, move.post, lever))


def _admits(move: AtPost) -> bool:
    there = section_move(move, _lever(move).section)
    return SYSTEMS[there.section.system].admits(there.section, there.state, move.post, "")


def _after(works: Works, lever: str, to: str) -> Works:
    if works.order == lever:
        return replace(works, order="")
    if (works.round.stage, works.round.signal, to) == (Stage.RELEASED, lever, REVERSE):
        return replace(works, round=replace(works.round, stage=Stage.PULLED))
    return works


def _moved(move: AtPost) -> PostState:
    state, lever, to = move.state, move.given("lever"), move.given("to")
    return replace(
        state,
        reversed=including(state.reversed, lever, present=to == REVERSE),
        works=tuple(_after(works, lever, to) for works in state.works),
    )


def is_held(state: PostState, lever: str) -> bool:
    """Check if works hold the lever reversed and no order says that the route is clear."""
    return any(
        (protection := on_lever(works, lever))
        and (protection.held or protection.after)
        and works.order != lever
        for works in state.works
    )


def _flag_early_return(move: AtPost) -> Iterable[Note]:
    signal = tied_signal(move, _lever(move))
    clear = move.given("route_clear") or (signal and signal.passed)
    if move.given("to") == NORMAL and is_held(move.state, move.given("lever")) and not clear:
        yield Flag("returned_early")


def stays_at_danger(state: PostState, lever: str) -> bool:
    """Under art. 109 and 114 the lever is worked, and its signal does not follow."""
    return any(w.name == lever and w.kind in ("stop signal", "replacer") for w in state.works)


def flag_route_of_an_order(move: AtPost) -> Iterable[Note]:
    """An order locks nothing, so warn whoever moves, or opens works on, a lever of its route."""
    for section in move.layout.sections_at(move.post):
        for order in move.line.sections[section.id].orders:
            needed = (
                route(frame_of(move), order.lever)
                if order.lever and order.post == move.post
                else {}
            )
            lever, to = move.given("lever"), move.given("to")
            if lever in needed and to != needed[lever]:
                text = _("Train {train} holds an E.S. 422 over that lever. Stop its driver.")
                yield from (Flag("under_an_order"), Addition(say(text, train=order.train)))


def _signal_stays(move: AtPost) -> Iterable[Note]:
    pulled = move.given("to") == REVERSE and _lever(move).kind == SIGNAL
    if pulled and stays_at_danger(move.state, move.given("lever")):
        yield Addition(say(_("The signal stays at danger, and is passed only on an E.S. 422.")))


MOVE_LEVER = Step[PostState](
    op="move_lever",
    label=_("Move a lever"),
    says=lambda m: m.say(_("Lever {lever} {to}."), to=POSITION.word(m.given("to"))),
    fields=(
        LEVER,
        replace(POSITION, name="to", label=_("New position")),
        YesNo("route_clear", _("The train is clear of the route"), required=False),
    ),
    guards=(
        Guard(
            "lever_already_there",
            RULE,
            _("the lever stands the other way"),
            lambda m: position(m.state, m.given("lever")) != m.given("to"),
            _("Lever {lever} already stands that way."),
        ),
        Guard(
            "lever_protected",
            RULE,
            _("every piece of work that protects the lever has released it"),
            lambda m: not _barring(m),
            _barred_says,
            cites=lambda m: works_article(", ".join(works.article for works in _barring(m))),
        ),
        Guard(
            "lever_locked",
            RULE,
            _("no reversed lever needs it where it is"),
            lambda m: not locked_by(m, m.given("lever")),
            lambda m: locked_says(m, m.given("lever")),
        ),
        Guard(
            "route_not_set",
            RULE,
            _("to reverse it: the other levers stand as the route table says"),
            lambda m: not _unmet(m),
            lambda m: m.say(_("Lever {lever} needs: {needs}."), needs=joined(*_unmet(m), by=", ")),
        ),
        Guard(
            "lever_not_followed",
            RULE,
            _("to reverse it: the levers that it needs have followed what was worked by hand"),
            lambda m: not _not_followed(m),
            lambda m: m.say(NOT_FOLLOWED, first=_not_followed(m)[0]),
        ),
        Guard(
            "track_not_open",
            closed_tracks.RULE,
            _("to reverse a lever that is tied to a section: its track is open"),
            lambda m: m.given("to") == NORMAL or not _closure(m),
            closed_tracks.NOT_OPEN,
        ),
        Guard(
            "no_train_accepted",
            RULE,
            _("for a block signal: a train is accepted, and traffic is not stopped"),
            lambda m: _not_the_frames_say(m) or _admits(m),
            _("Lever {lever} works the block signal, and no train may enter the section now."),
        ),
        Guard(
            on_sight.ORDER_HANDED.code,
            on_sight.ORDER_HANDED.rule,
            on_sight.ORDER_HANDED.needs,
            lambda m: (
                _not_the_frames_say(m)
                or not on_sight.lacks_order(section_move(m, _lever(m).section))
            ),
            _("There is bad track in the section. Hand the driver an E.S. 378 first."),
        ),
    ),
    effect=_moved,
    notes=(_flag_early_return, _signal_stays, flag_route_of_an_order),
    gives=Grant.LEVER,
    answer_with={"to": NORMAL},
)
