"""What is asked of the rules, and the event that they make of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from datetime import time as time_of_day
from enum import StrEnum
from typing import Any

from interlock.model.state import Actor
from interlock.model.words import Phrase


class Role(StrEnum):
    SIGNALLER = "signaller"
    SUPERVISOR = "supervisor"
    OFFICER = "officer"
    TECHNICIAN = "technician"
    VIEWER = "viewer"
    ADMINISTRATOR = "administrator"


NOBODY = Actor("", "")


@dataclass(frozen=True)
class Cited:
    """What the rules need to know of the entry that an operation points at."""

    post: str
    time: datetime
    accepted: bool
    books: tuple[str, ...]


@dataclass(frozen=True)
class Operation:
    op: str
    post: str
    section: str
    """Empty where the operation concerns the post alone."""
    now: datetime
    """The line's clock."""
    time: datetime
    """The time that the post writes."""
    train: str = ""
    fields: Mapping[str, Any] = field(default_factory=dict)
    actor: Actor = NOBODY
    dial: time_of_day | None = None
    """The written time as given, if it had no date: an answer takes its date from the call."""
    cited: Cited | None = None


@dataclass(frozen=True)
class Alert:
    """Something that a supervisor must know. Kind, section and subject say which cause it is."""

    kind: str
    section: str
    subject: str
    says: Phrase


@dataclass(frozen=True)
class Settled:
    """The end of the alerts of one kind on a section: all of them, or those about one subject."""

    kind: str
    section: str
    subject: str | None = None

    def ends(self, kind: str, section: str, subject: str) -> bool:
        return (kind, section) == (self.kind, self.section) and self.subject in (None, subject)


@dataclass(frozen=True)
class Event:
    """An accepted operation, with all that the rules concluded from it.

    Books and alerts follow from this alone, so they come out the same under any later rules.
    """

    operation: Operation
    says: Phrase
    facts: Mapping[str, Any] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    books: tuple[str, ...] = ()
    """The posts in whose block book it stands."""
    by_bell: tuple[str, ...] = ()
    """The posts whose book shows it only on request, without a number (art. 415)."""
    alerts: tuple[Alert, ...] = ()
    settles: tuple[Settled, ...] = ()
