"""What the rules remember. Every state is a frozen value, and none grows with the traffic."""

from collections.abc import Mapping
from dataclasses import dataclass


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
class SectionState:
    """What every block system keeps. Each adds its own in a subclass."""

    stop: Stop | None = None
    faults: tuple[str, ...] = ()


@dataclass(frozen=True)
class PostState:
    on_duty: Actor | None = None


@dataclass(frozen=True)
class LineState:
    sections: Mapping[str, SectionState]
    posts: Mapping[str, PostState]


def including(names: tuple[str, ...], name: str, present: bool = True) -> tuple[str, ...]:
    """A set with or without `name`, kept sorted so that equal sets are equal values."""
    return tuple(sorted({*names, name} if present else set(names) - {name}))
