"""Defines the state. All values are frozen, and none grows with the traffic."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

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
    """These end posts confirm that the section holds only the trains on record."""
    empty: tuple[str, ...] = ()
    """These also confirm that it is completely empty."""


@dataclass(frozen=True)
class Restriction:
    """Bad track (A.R.S. I-II art. 120, 121)."""

    since: datetime
    """The latest telegram has this time."""
    first_reported: datetime
    zone: tuple[float, float] | None = None
    approach_speed: float | None = None
    told: tuple[str, ...] = ()
    signals_stand: bool = False
    boards_stand: bool = False
    orders: tuple[tuple[str, str], ...] = ()
    """Holds (post, train) for each E.S. 378 whose train has not yet entered."""
    depots_told: datetime | None = None


@dataclass(frozen=True, order=True)
class Order:
    """An E.S. 422 that a driver holds, and has neither used nor handed back."""

    post: str
    train: str
    track: str
    signal: str
    """The order is for a `block` signal, which lets the train in, or for an `end` signal."""
    lever: str = ""


@dataclass(frozen=True)
class SectionState:
    """Holds the state common to all block systems, which subclass it."""

    stop: Stop | None = None
    faults: tuple[str, ...] = ()
    restriction: Restriction | None = None
    orders: tuple[Order, ...] = ()

    def lasting(self) -> dict[str, Any]:
        """Return the fields that outlast a reset or a repair of the instruments."""
        return {"restriction": self.restriction, "orders": self.orders}

    def order_at(self, post: str, track: str) -> Order | None:
        return next((o for o in self.orders if (o.post, o.track) == (post, track)), None)


@dataclass(frozen=True)
class PostState:
    on_duty: Actor | None = None
    reversed: tuple[str, ...] = ()
    works: tuple[Works, ...] = ()
    waiting: tuple[Message, ...] = ()
    """This post must answer these."""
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
    """Add or remove `name`. The result is sorted so that equal sets compare equal."""
    return tuple(sorted({*names, name} if present else set(names) - {name}))
