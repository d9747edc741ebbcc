"""What the rules remember. Every state is a frozen value, and none grows with the traffic."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from interlock.model.detonator_stock import Stock
from interlock.model.frame_state import Message, UsedNumbers, Works


@dataclass(frozen=True)
class Actor:
    id: str
    name: str


@dataclass(frozen=True)
class Stop:
    reason: str
    clear: tuple[str, ...] = ()
    """The end posts that confirm there is nothing in the section but the trains on record."""
    empty: tuple[str, ...] = ()
    """Those among them that confirm there is nothing in it at all."""


@dataclass(frozen=True)
class Restriction:
    """Bad track (A.R.S. I-II art. 120, 121)."""

    since: datetime
    """The latest telegram."""
    first_reported: datetime
    zone: tuple[float, float] | None = None
    approach_speed: float | None = None
    told: tuple[str, ...] = ()
    signals_stand: bool = False
    boards_stand: bool = False
    orders: tuple[tuple[str, str], ...] = ()
    """The post and train of each E.S. 378 whose train has not yet entered."""


@dataclass(frozen=True)
class SectionState:
    """What every block system keeps. Each adds its own in a subclass."""

    stop: Stop | None = None
    faults: tuple[str, ...] = ()
    restriction: Restriction | None = None


@dataclass(frozen=True)
class PostState:
    on_duty: Actor | None = None
    reversed: tuple[str, ...] = ()
    works: tuple[Works, ...] = ()
    waiting: tuple[Message, ...] = ()
    """The messages to be answered here."""
    used_numbers: UsedNumbers = field(default_factory=UsedNumbers)
    detonators: Stock = ()


@dataclass(frozen=True)
class LineState:
    sections: Mapping[str, SectionState]
    posts: Mapping[str, PostState]

    def with_section(self, section: str, state: SectionState) -> "LineState":
        return LineState({**self.sections, section: state}, self.posts)

    def with_post(self, post: str, state: PostState) -> "LineState":
        return LineState(self.sections, {**self.posts, post: state})


def including(names: tuple[str, ...], name: str, present: bool = True) -> tuple[str, ...]:
    """A set with or without `name`, kept sorted so that equal sets are equal values."""
    return tuple(sorted({*names, name} if present else set(names) - {name}))
