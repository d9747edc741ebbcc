"""What a proof is about: a small line, and a model of what happens on the ground there."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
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
    """Where the trains are (a *world*), and what a driver can see of the machine (a *view*).

    Only `look` is shown the machine, so a slip in its record of trains cannot repeat itself here.
    The explorer remembers every answer, so each must depend on its arguments alone.
    """

    def start(self) -> World:
        """The world at rest."""

    def look(self, line: LineState) -> View: ...

    def after(self, world: World, operation: Operation, view: View) -> World | None:
        """The world after an accepted operation, which left `view`. None if it would be a lie."""

    def moves(self, world: World, view: View) -> Iterable[tuple[str, World]]:
        """What drivers may do now, without a word to the book."""

    def breach(self, world: World, view: View) -> Phrase | None: ...


@dataclass(frozen=True)
class Case:
    layout: Layout
    model: Model[Any, Any]
    samples: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    """By field name, the values to try where the declaration lists none."""
    post_steps: tuple[str, ...] = ()
    """The operations from `POST_STEPS` to try as well."""
    requests: tuple[Request, ...] = ()
    """If given, only these are tried: for steps whose fields have too many combinations."""
    skips: Callable[[Operation], bool] = lambda operation: False
    """Operations that are not tried, because another does the same or they touch no train."""
    widened: Callable[[Any], Any] = lambda state: state
    """From a section's state to one that allows all the same and more, which stands in for it."""


def one_section(system: str, track: str, posts: int = 2, **marks: object) -> Layout:
    """Section `s` with posts `p1`, `p2` and so on, as the scenario files name them.

    `marks` are those of `p2`.
    """
    ids = [f"p{number}" for number in range(1, posts + 1)]
    section = {"id": "s", "system": system, "track": track, "posts": ids}
    described = [{"id": post, **(marks if post == "p2" else {})} for post in ids]
    return read_layout({"posts": described, "sections": [section]})
