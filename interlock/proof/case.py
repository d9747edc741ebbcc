"""Defines a proof case: a small line and a model of events on the ground."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Protocol, TypeVar

from interlock.engine.description import read_layout
from interlock.model.layout import Layout
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase

World = TypeVar("World", bound=Hashable)
View = TypeVar("View", bound=Hashable)
Request = Mapping[str, object]


class Model(Protocol[World, View]):
    """Models where the trains are (a *world*) and what drivers see of the machine (a *view*).

    Only `look` sees the machine, so a bug in its record of trains cannot recur here.
    Methods must be pure, because the explorer caches their results.
    """

    def start(self) -> World:
        """Return the world at rest."""

    def look(self, line: LineState) -> View: ...

    def after(self, world: World, operation: Operation, view: View) -> World | None:
        """Apply an accepted operation that led to `view`. Return None for a false report."""

    def moves(self, world: World, view: View) -> Iterable[tuple[str, World]]:
        """Yield what drivers may do now without any entry."""

    def breach(self, world: World, view: View) -> Phrase | None: ...


Each = tuple[Hashable, ...]


@dataclass(frozen=True)
class Together:
    """Runs several models side by side. Each sees every operation, and passes over the others'."""

    parts: tuple[Model[Any, Any], ...]

    def start(self) -> Each:
        return tuple(part.start() for part in self.parts)

    def look(self, line: LineState) -> Each:
        return tuple(part.look(line) for part in self.parts)

    def after(self, world: Each, operation: Operation, view: Each) -> Each | None:
        each = zip(self.parts, world, view, strict=True)
        worlds = tuple(part.after(own, operation, seen) for part, own, seen in each)
        return None if None in worlds else worlds

    def moves(self, world: Each, view: Each) -> Iterable[tuple[str, Each]]:
        for index, part in enumerate(self.parts):
            for words, moved in part.moves(world[index], view[index]):
                yield words, (*world[:index], moved, *world[index + 1 :])

    def breach(self, world: Each, view: Each) -> Phrase | None:
        each = zip(self.parts, world, view, strict=True)
        return next(filter(None, (part.breach(own, seen) for part, own, seen in each)), None)


@dataclass(frozen=True)
class Case:
    layout: Layout
    model: Model[Any, Any]
    samples: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    """Maps field names to the values to try if the declaration lists none."""
    post_steps: tuple[str, ...] = ()
    """These `POST_STEPS` are tried too."""
    requests: tuple[Request, ...] = ()
    """If given, only these are tried. Use it when fields have too many combinations."""
    also: tuple[Request, ...] = ()
    """These are tried beside the steps of the block system."""
    skips: Callable[[Operation], bool] = lambda operation: False
    """Selects operations to skip, because they are redundant or affect no train."""
    widened: Callable[[Any], Any] = lambda state: state
    """Replaces a section's state with one that allows at least as much."""
    called_for: Callable[[LineState, Operation], bool] = lambda line, operation: False
    """Selects the fault reports that the rules ask for, which a way back to rest may use."""


def every(op: str, **values: Iterable[object]) -> Iterator[Request]:
    """Yield a request for each combination of values. None leaves a field out."""
    for chosen in product(*values.values()):
        given = zip(values, chosen, strict=True)
        yield {"op": op, **{name: value for name, value in given if value is not None}}


def one_section(
    system: str, track: str, posts: int = 2, options: Request | None = None, /, **marks: object
) -> Layout:
    """Build section `s` with posts `p1`, `p2`, … as in scenario files. `p2` gets `marks`."""
    ids = [f"p{number}" for number in range(1, posts + 1)]
    section = {"id": "s", "system": system, "track": track, "posts": ids, **(options or {})}
    described = [{"id": post, **(marks if post == "p2" else {})} for post in ids]
    return read_layout({"posts": described, "sections": [section]})
