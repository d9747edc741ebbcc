"""The one notion of an authority for a track, from the block, a lever or an order (ours).

A block system knows its own acceptances and signals, a post's frame knows its tied levers, and the
section's state holds the written orders. `standing` puts them together. The guards here are asked
for every step of every system, so no system can forget them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from interlock.model.articles import ours
from interlock.model.layout import Layout
from interlock.model.rulebook import (
    Addition,
    Due,
    Fact,
    Flag,
    Grant,
    Guard,
    Meaning,
    Move,
    Note,
    Step,
    Turn,
)
from interlock.model.state import LineState, Order, SectionState
from interlock.model.system import Authority
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.levers import MOVE_LEVER, stays_at_danger, track_of_lever
from interlock.post.frame.route_table import NORMAL
from interlock.systems import SYSTEMS

RULE = ours(_("Authorities"))
OnSection = Move[SectionState]


def _tied_levers(layout: Layout, line: LineState, section: str) -> Iterator[Authority]:
    """Where the system follows the signal, it reports the lever's authority itself."""
    ground, state = layout.sections[section], line.sections[section]
    for post, lever in layout.ties[section]:
        pulled = lever.signal == "block" and lever.id in line.posts[post].reversed
        if pulled and not SYSTEMS[ground.system].signal(ground, state, post, "block"):
            yield Authority(Grant.LEVER, track_of_lever(layout, post, lever), post, lever=lever.id)


def standing(layout: Layout, line: LineState, section: str) -> list[Authority]:
    """List every authority for the section's tracks that is neither used nor taken back."""
    ground, state = layout.sections[section], line.sections[section]
    return [
        *SYSTEMS[ground.system].authorities(ground, state),
        *_tied_levers(layout, line, section),
        *(Authority(Grant.ORDER, order.track, order.post, order.train) for order in state.orders),
        *(
            Authority(Grant.ADMISSION, closure.track, closure.in_charge, movement.train)
            for closure in state.closures
            for movement in closure.movements
        ),
    ]


def authority_says(layout: Layout, authority: Authority) -> Phrase:
    texts = {
        Grant.ACCEPTANCE: _("Train {train} may leave {post} on its acceptance."),
        Grant.SIGNAL: _("The signal at {post} stands clear."),
        Grant.LEVER: _("The block lever at {post} stands reversed."),
        Grant.ORDER: _("The driver of train {train} holds an E.S. 422 from {post}."),
        Grant.ADMISSION: _("Train {train} may move in the closed track, on sight."),
    }
    if authority.withdrawn:
        texts[authority.kind] = _("Hold train {train} at {post}: its acceptance is withdrawn.")
    return say(texts[authority.kind], post=layout.post_name(authority.post), train=authority.train)


def _meaning(move: OnSection) -> Meaning | None:
    step = SYSTEMS[move.section.system].by_op.get(move.operation.op)
    return step.meaning_of(move.section, move.operation) if step else None


def _on_its_track(move: OnSection, kind: Grant) -> list[Authority]:
    track = SYSTEMS[move.section.system].track_of(move)
    found = standing(move.layout, move.line, move.section.id)
    return [each for each in found if (each.kind, each.track) == (kind, track)]


def _levers_in_the_way(move: OnSection) -> list[Authority]:
    exchanges = (Meaning.OFFERS, Meaning.ACCEPTS, Meaning.CANCELS)
    asked = move.layout.ties[move.section.id] and _meaning(move) in exchanges
    return _on_its_track(move, Grant.LEVER) if asked else []


def _orders_in_the_way(move: OnSection) -> list[Authority]:
    meaning = _meaning(move) if move.state.orders else None
    if meaning is Meaning.CANCELS:
        return [each for each in _on_its_track(move, Grant.ORDER) if each.post == move.post]
    found = standing(move.layout, move.line, move.section.id) if meaning is Meaning.RESETS else ()
    return [each for each in found if each.kind is Grant.ORDER]


def in_the_way(move: Move[object], authorities: Iterable[Authority], advice: str) -> Phrase:
    return joined(*(authority_says(move.layout, each) for each in authorities), say(advice))


GUARDS = (
    Guard[SectionState](
        "lever_reversed",
        RULE,
        _(
            "to offer, accept or cancel a train: no lever tied to the track's block signal is"
            " reversed"
        ),
        lambda m: not _levers_in_the_way(m),
        lambda m: in_the_way(m, _levers_in_the_way(m), _("It must be put back first.")),
    ),
    Guard[SectionState](
        "order_stands",
        RULE,
        _("to cancel a train or to reset: no driver holds an E.S. 422"),
        lambda m: not _orders_in_the_way(m),
        lambda m: in_the_way(m, _orders_in_the_way(m), _("It must be handed back and withdrawn.")),
    ),
)


def _is_spent(move: OnSection, meaning: Meaning | None, order: Order) -> bool:
    """An order for an end signal also goes with a train that never comes."""
    if order.train != move.train or order.track != SYSTEMS[move.section.system].track_of(move):
        return False
    if order.signal == "block":
        return order.post == move.post and meaning in (Meaning.ENTERS, Meaning.PASSES)
    arrives = order.post == move.post and meaning is Meaning.LEAVES
    return arrives or meaning in (Meaning.REFUSES, Meaning.CANCELS)


def with_orders_used(move: OnSection, after: SectionState) -> SectionState:
    if not (after.orders and (meaning := _meaning(move))):
        return after
    return replace(after, orders=tuple(o for o in after.orders if not _is_spent(move, meaning, o)))


def _passes_a_dead_signal(move: OnSection) -> bool:
    system, state = SYSTEMS[move.section.system], move.state
    ties = (lever for post, lever in move.layout.ties[move.section.id] if post == move.post)
    own = move.line.posts[move.post]
    if not any(lever.signal == "block" and stays_at_danger(own, lever.id) for lever in ties):
        return False
    announced = any(
        (each.train, each.came_from) == (move.train, move.post)
        for each in system.inside(move.section, state)
    )
    return not (announced or state.order_at(move.post, system.track_of(move)))


def notes(move: OnSection, step: Step[Any]) -> Iterable[Note]:
    meaning = step.meaning_of(move.section, move.operation)
    if meaning is Meaning.ENTERS and _passes_a_dead_signal(move):
        yield Flag("no_order")
    if meaning is Meaning.RESETS and (wiped := SYSTEMS[move.section.system].numbers(move.state)):
        yield Fact("wiped", sorted(wiped))
        text = _("Taken off the record: {trains}.")
        yield Addition(say(text, trains=", ".join(sorted(wiped))))


def taking_back(layout: Layout, line: LineState, section: str) -> Iterable[Due]:
    """Propose the steps that take an authority back. One that serves no train any more is due."""
    ground, state = layout.sections[section], line.sections[section]
    system = SYSTEMS[ground.system]
    for each in _tied_levers(layout, line, section):
        wanted = system.admits(ground, state, each.post, "")
        yield Due(
            each.post,
            MOVE_LEVER.op,
            each.track,
            fields={"lever": each.lever, "to": NORMAL},
            turn=Turn.INSTEAD if wanted else Turn.DUE,
            label=say(_("Put lever {lever} back"), lever=each.lever),
        )
    for order in state.orders:
        usable = order.starts or order.train in system.named(state)
        yield Due(
            order.post,
            "withdraw_order",
            order.track,
            order.train,
            {"towards": order.track} if system.one_signal else {},
            Turn.INSTEAD if usable else Turn.DUE,
            label=say(_("The driver has handed the E.S. 422 back")),
            asks=True,
        )
