"""What a post remembers of its works and messages."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

COLLAR, PLATE = "collar", "plate"
AUXILIARY_KEY = "auxiliary key"
"""Stands in for a lever under art. 111. No lever's id has a space."""


@dataclass(frozen=True)
class Protection:
    """What one piece of work puts on one lever."""

    lever: str
    device: str = ""
    """A collar or a plate. With neither, the lever still waits for any checks below."""
    sealed: bool = False
    before: tuple[str, ...] = ()
    """The checks of an order to move it."""
    after: tuple[str, ...] = ()
    """The checks before its route is given up."""
    by: str = "officer"
    held: bool = False
    """It is to stay reversed until the route is clear."""


class Stage(StrEnum):
    """Of the exchange for one train (art. 103, 105)."""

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


@dataclass(frozen=True)
class Works:
    name: str
    """The lever's id, or the equipment's name."""
    article: str
    kind: str
    """Its row in the table of works."""
    protection: tuple[Protection, ...]
    section: str = ""
    ends: datetime | None = None
    acknowledged: bool = False
    round: Round = Round()
    order: str = ""
    """The lever that may make one movement. A new order replaces the last."""


@dataclass(frozen=True)
class Message:
    """An E.S. 460 message that waits for its answer."""

    number: int
    form: str
    post: str
    """Where it came from."""
    speaker: str
    listener: str
    works: str = ""
    train: str = ""
    text: str = ""
    sent: datetime | None = None


@dataclass(frozen=True)
class UsedNumbers:
    """The last lines of the two E.S. 460 books. Only the drawing of a new number looks at them,
    and no guard does, so two states that differ in nothing else are the same state."""

    signaller: tuple[int, ...] = field(default=(), compare=False)
    officer: tuple[int, ...] = field(default=(), compare=False)
