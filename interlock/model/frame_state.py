"""Holds the state of a post's works and messages."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

COLLAR, PLATE = "collar", "plate"
AUXILIARY_KEY = "auxiliary key"
"""This acts as a lever id under art. 111. No real id has a space, so none clashes."""


@dataclass(frozen=True)
class Protection:
    """What one piece of work puts on one lever."""

    lever: str
    device: str = ""
    """This is a collar, a plate or empty. The checks below apply even if it is empty."""
    sealed: bool = False
    before: tuple[str, ...] = ()
    """An order to move the lever needs these checks."""
    after: tuple[str, ...] = ()
    """Giving up its route needs these checks."""
    by: str = "officer"
    held: bool = False
    """The lever must stay reversed until the route is clear."""


class Stage(StrEnum):
    """The exchange for one train has these stages (art. 103, 105)."""

    WORKING = "working"
    ASKED = "asked"
    RELEASED = "released"
    PULLED = "pulled"
    RESTORED = "restored"


@dataclass(frozen=True)
class Round:
    stage: Stage = Stage.WORKING
    signal: str = ""
    position: str = ""
    train: str = ""


@dataclass(frozen=True)
class Works:
    name: str
    """This is the lever's id or the equipment's name."""
    article: str
    kind: str
    """This is a key of `KINDS`."""
    protection: tuple[Protection, ...]
    section: str = ""
    ends: datetime | None = None
    acknowledged: bool = False
    round: Round = Round()
    order: str = ""
    """This lever may move once. A new order replaces the last."""
    ground: str = ""
    """The points or the bolt were last set to this position by hand."""


@dataclass(frozen=True)
class Message:
    """An E.S. 460 message that waits for its answer."""

    number: int
    form: str
    post: str
    """This post sent the message."""
    speaker: str
    listener: str
    works: str = ""
    train: str = ""
    text: str = ""
    sent: datetime | None = None


@dataclass(frozen=True)
class UsedNumbers:
    """Holds the latest numbers of the two E.S. 460 books, for drawing new ones.
    No guard reads them, so comparisons of states ignore them."""

    signaller: tuple[int, ...] = field(default=(), compare=False)
    officer: tuple[int, ...] = field(default=(), compare=False)
