"""Works out which signal, lever and track a written order is for."""

from dataclasses import dataclass, replace

from interlock.model.fields import Malformed, Named, Suggested
from interlock.model.layout import Layout, Section
from interlock.model.operation import Operation
from interlock.model.rulebook import Move
from interlock.model.state import Order, SectionState
from interlock.model.words import Word, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.levers import AtPost, section_move
from interlock.post.frame.route_table import SIGNAL
from interlock.systems import SYSTEMS

ON_SIGHT, PASS_SIGNAL = "378", "422"
HAND = "hand"


def _sections(layout: Layout, post: str, section: str) -> list[Section]:
    return [each for each in layout.sections_at(post) if section in ("", each.id)]


def _signals(layout: Layout, post: str, section: str) -> dict[str, Word]:
    found: dict[str, Word] = {"block": say(_("the block signal"))}
    if not all(SYSTEMS[each.system].one_signal for each in _sections(layout, post, section)):
        found["end"] = say(_("the end signal"))
        levers = layout.posts[post].levers.values()
        own = (lever.id for lever in levers if lever.kind == SIGNAL and not lever.section)
        found |= {lever: say(_("the signal of lever {lever}"), lever=lever) for lever in own}
    return found | {HAND: say(_("a hand stop signal"))}


SIGNAL_NAMED = Suggested("signal", _("Signal, for an E.S. 422"), required=False, options=_signals)
TOWARDS = Named(
    "towards",
    _("Trains towards"),
    required=False,
    options=lambda layout, *place: {
        end: layout.post_name(end) for each in _sections(layout, *place) for end in each.ends
    },
    applies=lambda *place: any(SYSTEMS[each.system].one_signal for each in _sections(*place)),
)


@dataclass(frozen=True)
class Target:
    section: str = ""
    signal: str = ""
    """This is `block` or `end` for a signal of the section."""
    lever: str = ""
    by_hand: bool = False
    order: Order | None = None
    """The section keeps this on record."""
    move: Move[SectionState] | None = None
    """The section's own guards are asked with this."""


def is_378(move: AtPost) -> bool:
    return bool(move.given("form") == ON_SIGHT)


def named_section(layout: Layout, operation: Operation) -> str:
    here = [section.id for section in layout.sections_at(operation.post)]
    prefix = str(operation.fields.get("signal", "")).rpartition(":")[0]
    return prefix if prefix in here else operation.section or (here[0] if len(here) == 1 else "")


def _as_named(layout: Layout, operation: Operation) -> Target:
    """An unknown name counts as the block signal, to be safe."""
    named, section = str(operation.fields.get("signal", "")), named_section(layout, operation)
    if operation.fields["form"] == PASS_SIGNAL:
        lever = layout.posts[operation.post].levers.get(named)
        if lever and lever.kind == SIGNAL:
            only = section and SYSTEMS[layout.sections[section].system].one_signal
            if lever.section or not only:
                return Target(lever.section, lever.signal, named)
            return Target(section, "block", named)
        if named.lower() == HAND:
            return Target(by_hand=True)
    if not section:
        cause = _("Say which section of {post} is meant: {sections}.")
        here = ", ".join(each.id for each in layout.sections_at(operation.post))
        raise Malformed("section", say(cause, post=layout.post_name(operation.post), sections=here))
    return Target(section, "end" if named.rpartition(":")[2].lower() == "end" else "block")


def check_section(layout: Layout, operation: Operation) -> None:
    _as_named(layout, operation)


def target(move: AtPost) -> Target:
    found = _as_named(move.layout, move.operation)
    if is_378(move) or not found.section:
        return found
    there = section_move(move, found.section)
    order = SYSTEMS[there.section.system].order_for(there, found.signal)
    signal = order.signal if order else found.signal
    ties = (lever for post, lever in move.layout.ties[found.section] if post == move.post)
    lever = next((each.id for each in ties if each.signal == signal), found.lever)
    if order is None:
        return replace(found, lever=lever)
    there = section_move(move, found.section, towards=order.track)
    return Target(found.section, signal, lever, order=replace(order, lever=lever), move=there)
