"""Lets the officer order one lever movement after ticking off its checks."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.fields import Label, Several
from interlock.model.frame_state import AUXILIARY_KEY, Protection, Works
from interlock.model.layout import Layout
from interlock.model.operation import Role
from interlock.model.rulebook import Fact, Guard, Kind, Note, Step
from interlock.model.state import LineState, PostState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.kinds import CHECKS
from interlock.post.frame.levers import NOT_FOLLOWED, AtPost, locked_by, locked_says
from interlock.post.frame.protection import checks_due, is_worked_by_hand, lever_to_follow
from interlock.post.frame.route_table import NORMAL, REVERSE
from interlock.post.frame.works import (
    ARE_OPEN,
    IN_SAFETY_BOOK,
    NAMING,
    NOT_YET_ACKNOWLEDGED,
    RULE,
    cites_its_article,
    names_one,
    the_works,
    with_works,
)
from interlock.systems import SYSTEMS


def _train_is_past_the_pedal(layout: Layout, line: LineState, post: str, works: Works) -> bool:
    sections = (s for s in layout.sections_at(post) if works.section in ("", s.id))
    signals = (SYSTEMS[s.system].signal(s, line.sections[s.id], post, "end") for s in sections)
    return any(signal and signal.passed and not signal.reversed for signal in signals)


def awaiting_orders(
    layout: Layout, line: LineState, post: str, works: Works
) -> dict[str, tuple[Protection, tuple[str, ...]]]:
    """Map each lever that could get an order now to its protection and checks."""
    frame, reversed_levers = layout.posts[post].levers, line.posts[post].reversed
    return {
        each.lever: (each, checks)
        for each in works.protection
        if (checks := checks_due(frame, reversed_levers, each))
        and (each.lever != AUXILIARY_KEY or _train_is_past_the_pedal(layout, line, post, works))
    }


def _awaiting(move: AtPost) -> dict[str, tuple[Protection, tuple[str, ...]]]:
    return awaiting_orders(move.layout, move.line, move.post, the_works(move))


def _moves(move: AtPost) -> str:
    awaiting = list(_awaiting(move))
    return str(move.given("moves") or (awaiting[0] if len(awaiting) == 1 else ""))


def _unticked(move: AtPost) -> list[Phrase]:
    ticked = move.given("checks") or ()
    needed = _awaiting(move)[_moves(move)][1]
    return [
        say("{words} ({check})", words=say(CHECKS[c]), check=c) for c in needed if c not in ticked
    ]


def _whose(move: AtPost) -> Role | None:
    if ARE_OPEN.holds(move) and _moves(move) in _awaiting(move):
        return Role(_awaiting(move)[_moves(move)][0].by)
    return None


def _says(move: AtPost) -> Phrase:
    lever = _moves(move)
    text = _("Lever {moves} may be moved once.")
    order = move.say(
        _("The auxiliary key may be used.") if lever == AUXILIARY_KEY else text, moves=lever
    )
    return joined(*(say(CHECKS[check]) for check in _awaiting(move)[lever][1]), order)


def _ground(move: AtPost) -> Iterable[Note]:
    if is_worked_by_hand(_awaiting(move)[lever := _moves(move)][0]):
        yield Fact("ground", NORMAL if lever in move.state.reversed else REVERSE)


def _authorise(move: AtPost) -> PostState:
    works = the_works(move)
    ground = move.facts.get("ground", works.ground)
    return with_works(move.state, replace(works, order=move.facts["moves"], ground=ground))


AUTHORISE = Step[PostState](
    op="authorise",
    label=_("Order a movement"),
    kind=Kind.PERMISSION,
    says=_says,
    fields=(
        *NAMING,
        Label("moves", _("The lever that may move"), required=False),
        Several(
            "checks",
            _("Checked"),
            required=False,
            options=lambda *_place: {name: say(text) for name, text in CHECKS.items()},
        ),
    ),
    roles=(Role.OFFICER, Role.SUPERVISOR),
    whose=_whose,
    check=names_one,
    guards=(
        ARE_OPEN,
        Guard(
            "not_acknowledged",
            RULE,
            _("the works are acknowledged"),
            lambda m: the_works(m).acknowledged,
            NOT_YET_ACKNOWLEDGED,
        ),
        Guard(
            "nothing_to_order",
            RULE,
            _("the article lets that lever move on an order"),
            lambda m: _moves(m) in _awaiting(m),
            lambda m: m.say(
                _("Say which lever may move. An order can now be given for: {levers}."),
                levers=", ".join(_awaiting(m)) or "–",
            ),
            cites=cites_its_article,
        ),
        Guard(
            "lever_not_followed",
            RULE,
            _("no other lever has yet to follow what was worked by hand"),
            lambda m: lever_to_follow(the_works(m)) in ("", _moves(m)),
            lambda m: m.say(NOT_FOLLOWED, first=the_works(m).order),
        ),
        Guard(
            "lever_locked",
            RULE,
            _("for points or a bolt worked by hand: no reversed lever needs them where they are"),
            lambda m: (
                not (is_worked_by_hand(_awaiting(m)[_moves(m)][0]) and locked_by(m, _moves(m)))
            ),
            lambda m: locked_says(m, _moves(m)),
        ),
        Guard(
            "checks_not_made",
            RULE,
            _("every check of the article is ticked off"),
            lambda m: not _unticked(m),
            lambda m: m.say(_("Still to be checked: {checks}"), checks=joined(*_unticked(m))),
            cites=cites_its_article,
        ),
    ),
    effect=_authorise,
    notes=(IN_SAFETY_BOOK, lambda m: [Fact("moves", _moves(m))], _ground),
    rings=1,
)
