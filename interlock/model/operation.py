"""Defines operations and the events that they produce."""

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
    """Describes the earlier entry that an operation refers to."""

    post: str
    time: datetime
    accepted: bool
    books: tuple[str, ...]
    meaning: str = ""
    """This is what the entry meant for a train, as a value of `Meaning`."""
    took_off: bool = False
    """The entry took a train off the record."""
    op: str = ""
    train: str = ""


@dataclass(frozen=True)
class Operation:
    op: str
    post: str
    section: str
    """This is empty if the operation concerns only the post."""
    now: datetime
    """This is the line's clock."""
    time: datetime
    """The post wrote this time."""
    train: str = ""
    fields: Mapping[str, Any] = field(default_factory=dict)
    actor: Actor = NOBODY
    dial: time_of_day | None = None
    """A time written without a date is kept here, so that an answer can take its call's date."""
    cited: Cited | None = None
    leeway: float = field(default=1, compare=False)
    """On a very fast clock, a written time may be this many times further off. It is not stored."""


@dataclass(frozen=True)
class Alert:
    """Warns a supervisor. Kind, section and subject identify the cause."""

    kind: str
    section: str
    subject: str
    says: Phrase


@dataclass(frozen=True)
class Settled:
    """Closes a section's alerts of one kind, or only those about `subject`."""

    kind: str
    section: str
    subject: str | None = None

    def ends(self, kind: str, section: str, subject: str) -> bool:
        return (kind, section) == (self.kind, self.section) and self.subject in (None, subject)


@dataclass(frozen=True)
class Event:
    """Holds an accepted operation and all that the rules concluded from it.

    Books and alerts derive only from events, so later rules cannot change them.
    """

    operation: Operation
    says: Phrase
    facts: Mapping[str, Any] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    books: tuple[str, ...] = ()
    """These posts' block books show the entry."""
    by_bell: tuple[str, ...] = ()
    """These posts' books show it only on request, without a number (art. 415)."""
    alerts: tuple[Alert, ...] = ()
    settles: tuple[Settled, ...] = ()
