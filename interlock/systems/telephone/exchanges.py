"""The table of announcements, and the state of the exchange on each track."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeVar

from interlock.model.clock import Call
from interlock.model.layout import DOUBLE, SINGLE, Layout, Section
from interlock.model.rulebook import (
    Move,
)
from interlock.model.state import ClosureStage, SectionState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _


class Phase(StrEnum):
    AT_REST = "at_rest"
    ASKED = "asked"
    ACCEPTED = "accepted"
    ANNOUNCED = "announced"
    RUNNING = "running"
    CLEARED = "cleared"
    CANCELLING = "cancelling"


class End(StrEnum):
    SENDER = "sender"
    RECEIVER = "receiver"


# fmt: off
TABLE: dict[str, tuple[End, tuple[Phase, ...], Phase]] = {
    # op           by            the track must be               it becomes
    "A":          (End.SENDER,   (Phase.AT_REST,),               Phase.ASKED),
    "B":          (End.RECEIVER, (Phase.ASKED,),                 Phase.ACCEPTED),
    "X":          (End.RECEIVER, (Phase.ASKED,),                 Phase.AT_REST),
    "C":          (End.SENDER,   (Phase.ACCEPTED,),              Phase.ANNOUNCED),
    "Cz":         (End.RECEIVER, (Phase.ANNOUNCED,),             Phase.RUNNING),
    "D":          (End.RECEIVER, (Phase.RUNNING,),               Phase.CLEARED),
    "Dz":         (End.SENDER,   (Phase.CLEARED,),               Phase.AT_REST),
    "cancel":     (End.SENDER,   (Phase.ASKED, Phase.ACCEPTED),  Phase.CANCELLING),
    "cancel_ack": (End.RECEIVER, (Phase.CANCELLING,),            Phase.AT_REST),
    "withdraw_acceptance": (End.RECEIVER, (Phase.ACCEPTED,),     Phase.ACCEPTED),
}
# fmt: on
PASSAGE = ("A", "B", "C", "Cz", "D", "Dz")
LETTERS = (*PASSAGE, "X")

STANDING = {
    Phase.AT_REST: _("No train has been offered."),
    Phase.ASKED: _("{sender} has offered train {train}."),
    Phase.ACCEPTED: _("{receiver} has accepted train {train}."),
    Phase.ANNOUNCED: _("{sender} has announced train {train} in the section."),
    Phase.RUNNING: _("Train {train} is under way to {receiver}."),
    Phase.CLEARED: _("{receiver} has reported train {train} out of the section."),
    Phase.CANCELLING: _("{sender} has cancelled train {train}."),
}


@dataclass(frozen=True)
class Exchange:
    phase: Phase = Phase.AT_REST
    train: str = ""
    sender: str = ""
    entered: bool = False
    arrived: bool = False
    call: Call | None = None
    withdrawn: bool = False
    """The receiver has taken its acceptance back, and the train has not entered."""
    past_the_pedal: bool = True
    """This is false if the train arrived on a written order, so that the pedal did not act."""

    @property
    def inside(self) -> bool:
        return self.entered and not self.arrived

    @property
    def awaited(self) -> bool:
        """The train holds an acceptance that it has not used."""
        return self.phase is Phase.ACCEPTED and not (self.entered or self.withdrawn)


@dataclass(frozen=True)
class TelephoneState(SectionState):
    exchanges: tuple[Exchange, ...] = (Exchange(),)
    """Single track has one. Double track has one for each sending post."""


T = TypeVar("T", bound=TelephoneState)
Announcing = Move[TelephoneState]


def only_track(section: Section, state: TelephoneState) -> int | None:
    """While one track of two is closed, the other is worked as single track (art. 115bis)."""
    if section.track == SINGLE:
        return 0
    closed = [each.track for each in state.closures if each.stage is ClosureStage.CLOSED]
    # The exchanges are in the order of their senders, and a track is named after its receiver.
    return section.posts.index(closed[0]) if len(closed) == 1 else None


def _track(move: Announcing) -> int:
    if (only := only_track(move.section, move.state)) is not None:
        return only
    # The posts' roles are fixed on double track, so the operation tells which track it means.
    by_sender = TABLE[move.operation.op][0] is End.SENDER
    return move.section.posts.index(move.post if by_sender else move.other)


def exchange(move: Announcing) -> Exchange:
    return move.state.exchanges[_track(move)]


def with_exchange(move: Move[T], changed: Exchange) -> T:
    exchanges = list(move.state.exchanges)
    exchanges[_track(move)] = changed
    return replace(move.state, exchanges=tuple(exchanges))


def standing(layout: Layout, section: Section, current: Exchange) -> Phrase:
    if current.phase is Phase.AT_REST:
        return say(STANDING[Phase.AT_REST])
    sender, receiver = layout.posts[current.sender], layout.posts[section.far_end(current.sender)]
    text = STANDING[current.phase]
    if current.arrived and current.phase is Phase.RUNNING:
        text = _("Train {train} has arrived at {receiver}.")
    elif current.withdrawn:
        text = _("{receiver} has withdrawn its acceptance of train {train}.")
    elif current.entered and current.phase is Phase.ACCEPTED:
        text = _("Train {train} has entered the section at {sender}.")
    return say(text, sender=sender.name, receiver=receiver.name, train=current.train)


def at_rest(section: Section) -> TelephoneState:
    return TelephoneState(exchanges=(Exchange(),) * (2 if section.track == DOUBLE else 1))


def tracks(section: Section, state: TelephoneState) -> dict[str, Exchange]:
    """Key the tracks by name: `single`, or the post that their trains run towards."""
    names = (SINGLE,) if section.track == SINGLE else reversed(section.posts)
    return dict(zip(names, state.exchanges, strict=True))


def track_of(move: Announcing) -> str:
    if move.section.track == DOUBLE and move.operation.op not in TABLE:
        return ""
    return list(tracks(move.section, move.state))[_track(move)]


def against_the_track(move: Announcing) -> bool:
    """Check if the train of this announcement runs against its track's direction."""
    sender = move.post if TABLE[move.operation.op][0] is End.SENDER else move.other
    return track_of(move) == sender


def put_to_rest(section: Section, state: T, track: str, seal: bool) -> T:
    rested = (Exchange() if name == track else e for name, e in tracks(section, state).items())
    return replace(state, exchanges=tuple(rested))


def named(state: TelephoneState) -> set[str]:
    return {each.train for each in state.exchanges if each.train}


def renumbered(state: T, old: str, new: str) -> T:
    exchanges = (replace(e, train=new) if e.train == old else e for e in state.exchanges)
    return replace(state, exchanges=tuple(exchanges))


def reset(section: Section, state: TelephoneState) -> TelephoneState:
    return replace(at_rest(section), faults=state.faults, **state.lasting())
