"""The coupled instruments at the two posts of a section (A.R.S. II-V art. 403)."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from interlock.model.clock import Call
from interlock.model.layout import Section
from interlock.model.rulebook import Move
from interlock.systems.telephone import Exchange, TelephoneState


class Colour(StrEnum):
    RED = "red"
    WHITE = "white"


RED, WHITE = Colour.RED, Colour.WHITE
WINDOWS = ("receiver", "sender", "control", "release")


@dataclass(frozen=True)
class Instrument:
    """One post's windows and signals. The defaults are the normal positions."""

    receiver: Colour = RED
    sender: Colour = WHITE
    control: Colour = WHITE
    release: Colour = RED
    """This is the trip lock (ontkoppelaar), and not the release that one post sends the other."""
    block_signal_open: bool = False
    lever_reversed: bool = False
    """The arm falls by itself behind a train; the lever stays over until it is put back."""
    pulled: bool = False
    """This one-pull lock is set once the block signal has opened on the current release."""
    end_signal_open: bool = False

    @property
    def windows(self) -> dict[str, str]:
        return {window: getattr(self, window).value for window in WINDOWS}

    @property
    def windows_normal(self) -> bool:
        return (self.receiver, self.sender, self.control, self.release) == (RED, WHITE, WHITE, RED)


NORMAL = (Instrument(), Instrument())


class Progress(StrEnum):
    """How far the instruments have been worked behind the train."""

    NOT_BLOCKED = "not_blocked"
    BLOCKED = "blocked"
    GIVEN_BACK = "given_back"


@dataclass(frozen=True)
class Remedy:
    """Tracks a post's progress through one of the lists in `remedies`."""

    name: str
    post: str
    part: str
    done: int = 0


@dataclass(frozen=True)
class CoupledState(TelephoneState):
    """`faults` holds only bell and telephone. Other faults show as a pending remedy, a broken
    seal or telephone block, and the rules need no more detail."""

    instruments: tuple[Instrument, Instrument] = NORMAL
    progress: Progress = Progress.NOT_BLOCKED
    remedy: Remedy | None = None
    seal_broken: bool = False
    by_telephone: bool = False
    to_answer: str = ""
    """This post has yet to acknowledge the change to telephone block."""
    in_full: Call | None = None
    """This announcement in full awaits its `understood`."""

    @property
    def exchange(self) -> Exchange:
        return self.exchanges[0]

    def at(self, section: Section, post: str) -> Instrument:
        return self.instruments[section.posts.index(post)]


Working = Move[CoupledState]


def own(move: Working) -> Instrument:
    return move.state.at(move.section, move.post)


def far(move: Working) -> Instrument:
    return move.state.at(move.section, move.other)


def worked(
    move: Working, here: dict[str, Any], there: dict[str, Any] | None = None, **state: Any
) -> CoupledState:
    """Apply changes to this post's instrument, the far one and the state."""
    mine, theirs = replace(own(move), **here), replace(far(move), **(there or {}))
    pair = (mine, theirs) if move.post == move.section.posts[0] else (theirs, mine)
    return replace(move.state, instruments=pair, **state)
