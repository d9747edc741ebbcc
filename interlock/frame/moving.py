"""Moving a lever. The frame's model is ours, and holds even where the iron's locking is void."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.articles import ours, works_article
from interlock.fields import YesNo
from interlock.frame.protection import device_word, lets_move, on_lever
from interlock.frame.route_table import LEVER, NORMAL, POSITION, REVERSE, Frame
from interlock.frame.state import Stage, Works
from interlock.layout import Lever
from interlock.rulebook import Flag, Guard, Move, Note, Signal, Step
from interlock.state import PostState, including
from interlock.systems import SYSTEMS
from interlock.words import Phrase, joined
from interlock.words import gettext_noop as _

RULE = ours("The lever frame")
AtPost = Move[PostState]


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


def _locked_by(move: AtPost) -> list[str]:
    frame = frame_of(move)
    return [other for other in move.state.reversed if move.given("lever") in frame[other].needs]


def _unmet(move: AtPost) -> list[Phrase]:
    return [
        move.say(_("{other} {position}"), other=other, position=POSITION.word(needed))
        for other, needed in _lever(move).needs.items()
        if move.given("to") == REVERSE and position(move.state, other) != needed
    ]


def _block_allows(move: AtPost) -> bool:
    """Where the section follows its signals, its own step has the say. Where not, this does."""
    lever = _lever(move)
    if lever.signal != "block" or move.given("to") == NORMAL or tied_signal(move, lever):
        return True
    section, state = move.layout.sections[lever.section], move.line.sections[lever.section]
    return SYSTEMS[section.system].admits(section, state, move.post, "")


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
    """Some work wants it reversed until the route is clear, and nobody has said that it is."""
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


MOVE_LEVER = Step[PostState](
    op="move_lever",
    label=_("Move a lever"),
    says=lambda m: m.say(_("Lever {lever} {to}."), to=POSITION.word(m.given("to"))),
    fields=(
        LEVER,
        replace(POSITION, name="to", label=_("To")),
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
            lambda m: not _locked_by(m),
            lambda m: m.say(
                _("Lever {lever} is locked while these are reversed: {others}."),
                others=", ".join(_locked_by(m)),
            ),
        ),
        Guard(
            "route_not_set",
            RULE,
            _("to reverse it: the other levers stand as the route table says"),
            lambda m: not _unmet(m),
            lambda m: m.say(_("Lever {lever} needs: {needs}."), needs=joined(*_unmet(m), by=", ")),
        ),
        Guard(
            "no_train_accepted",
            RULE,
            _("for a block signal: a train is accepted, and traffic is not stopped"),
            _block_allows,
            _("Lever {lever} works the block signal, and no train may enter the section now."),
        ),
    ),
    effect=_moved,
    notes=(_flag_early_return,),
)
