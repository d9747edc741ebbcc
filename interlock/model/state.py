"""Defines the state. All values are frozen, and none grows with the traffic."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from typing import Any, Self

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
    starts: bool = False
    """In a block series, the train starts at this post and is not yet on record."""


class ClosureStage(StrEnum):
    PROPOSED = "proposed"
    CLOSED = "closed"
    REOPENING = "reopening"


@dataclass(frozen=True, order=True)
class Movement:
    """A train inside a closed track. It may come out at either end."""

    train: str
    came_from: str
    towards: str


@dataclass(frozen=True)
class Closure:
    track: str
    stage: ClosureStage
    in_charge: str
    purpose: str = ""
    why: str = ""
    until: datetime | None = None
    movements: tuple[Movement, ...] = ()
    used: bool = False
    """Something has been inside since the track was closed."""
    admitted: bool = False
    called: datetime | None = None
    """A proposal has waited for its answer since this time on the line's clock."""


@dataclass(frozen=True)
class SectionState:
    """Holds the state common to all block systems, which subclass it."""

    stop: Stop | None = None
    faults: tuple[str, ...] = ()
    restriction: Restriction | None = None
    orders: tuple[Order, ...] = ()
    closures: tuple[Closure, ...] = ()

    def lasting(self) -> dict[str, Any]:
        """Return the fields that outlast a reset or a repair of the instruments."""
        return {"restriction": self.restriction, "orders": self.orders, "closures": self.closures}

    def closure(self, track: str) -> Closure | None:
        return next((each for each in self.closures if each.track == track), None)

    def with_closure(self, track: str, closure: Closure | None) -> Self:
        others = [each for each in self.closures if each.track != track]
        closures = sorted([*others, closure] if closure else others, key=lambda each: each.track)
        return replace(self, closures=tuple(closures))

    @property
    def movements(self) -> list[Movement]:
        return [movement for closure in self.closures for movement in closure.movements]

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
