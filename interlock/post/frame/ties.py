"""Links a frame to a section through tied signals and the block pedal."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from interlock.model.articles import works_article
from interlock.model.frame_state import AUXILIARY_KEY, Works
from interlock.model.operation import Operation
from interlock.model.rulebook import Fact, Guard, Move, Note
from interlock.model.state import LineState, SectionState
from interlock.model.words import gettext_noop as _
from interlock.post.frame.levers import MOVE_LEVER, frame_of, tied_signal, track_of_lever
from interlock.post.frame.protection import on_lever
from interlock.post.frame.route_table import NORMAL, REVERSE, Frame, route
from interlock.section.faults import REPAIR
from interlock.systems import SYSTEMS


def partner(move: Move[Any]) -> Operation | None:
    """Return the matching operation of a tied lever or signal, as they move together."""
    operation = move.operation
    if operation.op == MOVE_LEVER.op:
        lever = frame_of(move)[move.given("lever")]
        if signal := tied_signal(move, lever):
            op = signal.opens if move.given("to") == REVERSE else signal.closes
            return replace(operation, op=op, section=lever.section, fields=signal.fields)
        return None
    for post, lever in move.layout.ties.get(operation.section, ()):
        signal = tied_signal(move, lever) if post == move.post else None
        if signal and signal.is_worked_by(operation.op, operation.fields):
            to = REVERSE if operation.op == signal.opens else NORMAL
            return replace(operation, op=MOVE_LEVER.op, fields={"lever": lever.id, "to": to})
    return None


def _pedal_works(move: Move[SectionState]) -> list[Works]:
    works = move.line.posts[move.post].works
    return [w for w in works if on_lever(w, AUXILIARY_KEY) and w.section in ("", move.section.id)]


def _needs_the_key(move: Move[SectionState]) -> bool:
    system = SYSTEMS[move.section.system]
    return move.operation.op in (system.pedal, *system.in_place_of_pedal(move.state))


def key_notes(move: Move[SectionState]) -> Iterable[Note]:
    by_hand = SYSTEMS[move.section.system].in_place_of_pedal(move.state)
    if move.operation.op in by_hand[-1:] and _pedal_works(move):
        yield Fact("key_used", True)


KEY_AUTHORISED = Guard[SectionState](
    "pedal_out_of_use",
    works_article("111"),
    _("with the block pedal out of use, the officer has authorised the auxiliary key"),
    lambda m: all(w.order == AUXILIARY_KEY for w in _pedal_works(m)) or not _needs_the_key(m),
    _("The block pedal is out of use. The officer must first authorise the auxiliary key."),
)


def _without_orders(line: LineState, post: str, spent: Callable[[Works], bool]) -> LineState:
    own = line.posts[post]
    works = tuple(replace(each, order="") if spent(each) else each for each in own.works)
    return line.with_post(post, replace(own, works=works))


def _taken_back(line: LineState, post: str, frame: Frame, lever: str) -> LineState:
    """Restore a lever and all that need it. Drop their orders, which would allow another pull."""
    state = line.posts[post]
    going = {r for r in state.reversed if r == lever or route(frame, r).get(lever) == REVERSE}
    staying = tuple(each for each in state.reversed if each not in going)
    line = line.with_post(post, replace(state, reversed=staying))
    return _without_orders(line, post, lambda works: works.order in going)


def after_section_step(move: Move[SectionState], line: LineState) -> LineState:
    """Use up the key's order. After a reset or repair, restore tied levers with their signals."""
    section, system = move.section, SYSTEMS[move.section.system]
    key_used = move.operation.op == system.pedal or "key_used" in move.facts
    if key_used and (spent := _pedal_works(move)):
        line = _without_orders(line, move.post, lambda works: works in spent)
    rested = move.given("reset") or "to_rest" in move.facts
    for post in section.ends if rested or move.operation.op == REPAIR.op else ():
        line = _without_orders(
            line, post, lambda w: w.order == AUXILIARY_KEY and w.section in ("", section.id)
        )
    for post, lever in move.layout.ties[section.id]:
        signal = system.signal(section, line.sections[section.id], post, lever.signal)
        closed = move.facts.get("to_rest") == track_of_lever(move.layout, post, lever)
        at_danger = not signal.reversed if signal else move.given("reset") or closed
        if at_danger and lever.id in line.posts[post].reversed:
            line = _taken_back(line, post, move.layout.posts[post].levers, lever.id)
    return line
