"""Written orders: E.S. 378 (run on sight) and E.S. 422 (pass a signal at danger).

It is ours that they are numbered, that none gets round the block or the frame, and that an E.S. 422
stays on record until it is used or handed back.
"""

from collections.abc import Iterable
from dataclasses import asdict, replace

from interlock.model.articles import ours, works_article
from interlock.model.fields import TRAIN, Choice, Label
from interlock.model.frame_state import Works
from interlock.model.operation import Role
from interlock.model.rulebook import Fact, Grant, Guard, Kind, Note, Step, in_book, worded
from interlock.model.state import LineState, Order, PostState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post import on_sight
from interlock.post.frame.kinds import KINDS
from interlock.post.frame.levers import AtPost, frame_of, position
from interlock.post.frame.protection import on_lever
from interlock.post.frame.route_table import POSITION, route
from interlock.post.order_targets import (
    ON_SIGHT,
    PASS_SIGNAL,
    SIGNAL_NAMED,
    TOWARDS,
    check_section,
    is_378,
    named_section,
    target,
)
from interlock.section.closed_tracks import NOT_OPEN, as_during_a_stop
from interlock.systems import SYSTEMS

RULE = ours(_("Written orders"))
MOST_AHEAD = 10
"""At most this many bad-track orders are kept for trains yet to enter."""
ISSUERS = (Role.SIGNALLER, Role.SUPERVISOR, Role.OFFICER)
FORM = Choice(
    "form",
    _("Order"),
    {ON_SIGHT: _("E.S. 378: run on sight"), PASS_SIGNAL: _("E.S. 422: pass a signal at danger")},
)


def _works_at(move: AtPost, lever: str) -> list[Works]:
    return [works for works in move.state.works if works.name == lever or on_lever(works, lever)]


def _issuer(move: AtPost, lever: str) -> Role:
    """Pick the issuer under A.R.S. I-II art. 137 and works art. 109."""
    if _works_at(move, lever):
        return Role.OFFICER
    return Role.SUPERVISOR if move.layout.posts[move.post].station else Role.SIGNALLER


def _block_objects(move: AtPost) -> list[Phrase]:
    """Ask the block system's own guards, and return the words of the first that does not hold."""
    there, order = (found := target(move)).move, found.order
    if there is None or order is None:
        return []
    system = SYSTEMS[there.section.system]
    guards = system.order_guards if order.signal == "block" or system.one_signal else ()
    held = as_during_a_stop(there, order.track)
    guard = next((guard for guard in guards if not guard.holds(held)), None)
    if guard is None:
        return []
    return [say(NOT_OPEN) if guard.holds(there) else worded(guard.says, there)]


def _on_sight_first(move: AtPost) -> bool:
    """An order that stands for a clearing needs the E.S. 378 that the clearing would need."""
    if (there := target(move).move) is None:
        return True
    system = SYSTEMS[there.section.system]
    signals = system.authorities(there.section, there.state)
    clear = any((each.post, each.track) == (move.post, there.given("towards")) for each in signals)
    return not system.one_signal or clear or not on_sight.lacks_order(there)


def _by_the_wrong_line(move: AtPost) -> bool:
    """The lever sets the route into the closed track, so it stays normal and says nothing."""
    order = target(move).order
    return order is not None and (order.signal, order.track) == ("block", move.post)


def _route(move: AtPost) -> dict[str, str]:
    return route(frame_of(move), lever) if (lever := target(move).lever) else {}


def _unset(move: AtPost) -> list[Phrase]:
    return [
        move.say(_("{other} {position}"), other=lever, position=POSITION.word(needed))
        for lever, needed in _route(move).items()
        if position(move.state, lever) != needed
    ]


def _blades(move: AtPost) -> list[str]:
    """A hand signal may stand anywhere, so any removed blade at the post counts (art. 104)."""
    removed = (works.name for works in move.state.works if works.kind == "blade")
    return [lever for lever in removed if target(move).by_hand or lever in _route(move)]


def _released_for_another(move: AtPost) -> list[Works]:
    lever = target(move).lever
    return [
        works
        for works in _works_at(move, lever)
        if KINDS[works.kind].exchange
        and (works.round.signal, works.round.train) != (lever, move.train)
    ]


def _may_pass_a_hand_signal(move: AtPost) -> bool:
    if not (target(move).by_hand and (name := named_section(move.layout, move.operation))):
        return True
    section, state = move.layout.sections[name], move.line.sections[name]
    inside = (each.train for each in SYSTEMS[section.system].on_record(section, state))
    return state.stop is None or move.train in inside


_OF_A_422 = (
    Guard[PostState](
        "order_round_the_block",
        RULE,
        _("for a 422 at a block signal: the block lets that very train in now"),
        lambda m: not _block_objects(m),
        lambda m: _block_objects(m)[0],
    ),
    Guard[PostState](
        on_sight.ORDER_HANDED.code,
        RULE,
        _("for a 422 in a block series: the train has any E.S. 378 that it needs"),
        _on_sight_first,
        _("There is bad track in the section. Hand the driver an E.S. 378 first."),
    ),
    Guard[PostState](
        "blade_removed",
        works_article("104"),
        _(
            "for a 422: no blade is removed on the signal's route or, for a hand signal, at the"
            " post"
        ),
        lambda m: not _blades(m),
        lambda m: m.say(
            _("A blade of points {levers} is removed, and no movement may pass."),
            levers=", ".join(_blades(m)),
        ),
    ),
    Guard[PostState](
        "route_not_locked",
        works_article("109, 114"),
        _("for a 422 at a signal under works: its lever is reversed"),
        lambda m: not _works_at(m, lever := target(m).lever) or lever in m.state.reversed,
        _("Works concern that signal. Its lever must be reversed first, to lock the route."),
        cites=lambda m: works_article(", ".join(w.article for w in _works_at(m, target(m).lever))),
    ).unless(_by_the_wrong_line),
    Guard[PostState](
        "route_not_set",
        RULE,
        _("for a 422 at a signal with a lever: the route stands as that lever needs"),
        lambda m: not _unset(m),
        lambda m: m.say(
            _("Lever {lever} needs: {needs}."),
            lever=target(m).lever,
            needs=joined(*_unset(m), by=", "),
        ),
    ).unless(_by_the_wrong_line),
    Guard[PostState](
        "released_for_another_train",
        joined(works_article("103, 105"), RULE, by="; "),
        _("for a 422 under art. 103 or 105: it is for the train of the E.S. 460 message"),
        lambda m: not _released_for_another(m),
        _("The officer has not released that signal for train {train}."),
    ),
    Guard[PostState](
        "traffic_stopped",
        RULE,
        _("for a 422 at a hand signal: traffic is not stopped, or the train is inside"),
        _may_pass_a_hand_signal,
        _("Traffic is stopped, so no train may be let into the section."),
    ),
)


def _says(move: AtPost) -> Phrase:
    found = target(move)
    place = move.given("stretch") or (found.section and move.layout.section_name(found.section))
    if is_378(move):
        text = _(
            "E.S. 378: train {train} runs on sight, at 20 km/h at most, to the next post: {place}."
        )
    elif found.signal:
        text = {
            "block": _("E.S. 422: train {train} may pass the block signal at danger: {place}."),
            "end": _("E.S. 422: train {train} may pass the end signal at danger: {place}."),
        }[found.signal]
    elif found.lever:
        text = _("E.S. 422: train {train} may pass signal {lever} at danger.")
    else:
        text = _("E.S. 422: train {train} may pass the hand stop signal.")
    return move.say(text, place=place, lever=found.lever)


def _facts(move: AtPost) -> Iterable[Note]:
    found = target(move)
    yield Fact("on_section", found.section)
    if found.order:
        yield Fact("order", asdict(found.order))


def _issue(move: AtPost) -> LineState:
    """An entry without the fact `order` comes from a release that kept no E.S. 422 on record."""
    section = move.facts["on_section"]
    state = move.line.sections.get(section)
    if state and "order" in move.facts:
        orders = tuple(sorted({*state.orders, Order(**move.facts["order"])}))
        return move.line.with_section(section, replace(state, orders=orders))
    if not (is_378(move) and state and state.restriction):
        return move.line
    handed = tuple(dict.fromkeys((*state.restriction.orders, (move.post, move.train))))
    restriction = replace(state.restriction, orders=handed[-MOST_AHEAD:])
    return move.line.with_section(section, replace(state, restriction=restriction))


ISSUE_ORDER = Step[PostState](
    op="issue_order",
    label=_("Issue a written order"),
    says=_says,
    fields=(
        FORM,
        TRAIN,
        SIGNAL_NAMED.asked_with("form", PASS_SIGNAL),
        TOWARDS.asked_with("form", PASS_SIGNAL),
        Label("stretch", _("Stretch"), required=False).asked_with("form", ON_SIGHT),
    ),
    roles=ISSUERS,
    whose=lambda m: None if is_378(m) else _issuer(m, target(m).lever),
    check=check_section,
    guards=tuple(guard.unless(is_378) for guard in _OF_A_422),
    effect=_issue,
    notes=(in_book("orders"), _facts),
    gives=Grant.ORDER,
)


def _held(move: AtPost) -> list[tuple[str, Order]]:
    """List this post's orders for the train, each with its section."""
    return [
        (section.id, order)
        for section in move.layout.sections_at(move.post)
        if move.operation.section in ("", section.id)
        for order in move.line.sections[section.id].orders
        if (order.post, order.train) == (move.post, move.train)
        if not SYSTEMS[section.system].one_signal or move.given("towards") in (None, order.track)
    ]


def _withdraw(move: AtPost) -> LineState:
    section, order = _held(move)[0]
    state = move.line.sections[section]
    left = tuple(each for each in state.orders if each != order)
    return move.line.with_section(section, replace(state, orders=left))


WITHDRAW_ORDER = Step[PostState](
    op="withdraw_order",
    label=_("Withdraw the E.S. 422"),
    kind=Kind.REPORT,
    says=_("The driver of train {train} has handed the E.S. 422 back. It is withdrawn."),
    fields=(TRAIN, TOWARDS),
    roles=ISSUERS,
    whose=lambda m: _issuer(m, _held(m)[0][1].lever) if _held(m) else None,
    guards=(
        Guard(
            "no_such_order",
            RULE,
            _("an E.S. 422 of this post stands for that train"),
            lambda m: bool(_held(m)),
            _("No E.S. 422 of {post} stands for train {train}."),
        ),
        Guard(
            "which_order",
            RULE,
            _("only one does, or the section and track are named"),
            lambda m: len(_held(m)) < 2,
            _(
                "Train {train} holds several orders of {post}."
                " Say which section and track is meant."
            ),
        ),
    ),
    effect=_withdraw,
    notes=(in_book("orders"), lambda m: [Fact("on_section", _held(m)[0][0])]),
)
