"""The forms in which a rule is written down.

An operation is declared once, as a `Step`. Validation, the API's schema, the desk's buttons and
the manual's tables all read that declaration. A block system is a `System`: its steps, its state
at rest, and whose step is due.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Any, Generic, TypeVar

from interlock.model.clock import Call
from interlock.model.fields import Field
from interlock.model.layout import Layout, Section
from interlock.model.operation import Alert, Operation, Role, Settled
from interlock.model.state import LineState, SectionState
from interlock.model.words import Phrase, Word, placeholders

S = TypeVar("S")
S_co = TypeVar("S_co", covariant=True)
S_contra = TypeVar("S_contra", contravariant=True)
B = TypeVar("B", bound=SectionState)


# Not frozen, which would treble the cost of making one: the proof makes millions. None is kept.
@dataclass(slots=True)
class Move(Generic[S_co]):
    """An operation, seen against the state of the section or post that it concerns."""

    layout: Layout
    line: LineState
    state: S_co
    operation: Operation
    facts: Mapping[str, Any] = field(default_factory=dict)

    @property
    def post(self) -> str:
        return self.operation.post

    @property
    def train(self) -> str:
        return self.operation.train

    @property
    def section(self) -> Section:
        return self.layout.sections[self.operation.section]

    @property
    def other(self) -> str:
        """The post at the section's far end."""
        return self.section.far_end(self.post)

    @property
    def call(self) -> Call:
        return Call(self.operation.time, self.operation.now)

    def given(self, name: str) -> Any:
        return self.operation.fields.get(name)

    def name(self, post: str) -> str:
        return self.layout.posts[post].name

    def say(self, text: str, /, **words: Word) -> Phrase:
        """`text` with its placeholders filled: {post}, {other}, {section}, {train} and `words`."""
        return Phrase(
            text, {n: words[n] if n in words else self._word(n) for n in placeholders(text)}
        )

    def _word(self, name: str) -> Word:
        match name:
            case "post":
                return self.name(self.post)
            case "other":
                return self.name(self.other)
            case "section":
                return self.layout.section_name(self.operation.section)
            case "train":
                return self.train
        return str(self.given(name))


Wording = str | Callable[[Move[S]], Phrase]
"""A catalogue text for `Move.say`, or a function where the words depend on the case."""


def worded(wording: Wording[S], move: Move[S]) -> Phrase:
    return move.say(wording) if isinstance(wording, str) else wording(move)


@dataclass(frozen=True)
class Guard(Generic[S_contra]):
    """One condition of a step, and what is said when it does not hold."""

    code: str
    rule: Phrase
    needs: str
    """The condition in a few words, for the manual."""
    holds: Callable[[Move[S_contra]], bool]
    says: Wording[S_contra]
    cites: Callable[[Move[S_contra]], Phrase] | None = None
    """In place of `rule`, where the article depends on the case."""

    def unless(self, exception: Callable[[Move[Any]], object]) -> Guard[Any]:
        return replace(self, holds=lambda move: bool(exception(move)) or self.holds(move))


@dataclass(frozen=True)
class Flag:
    name: str


@dataclass(frozen=True)
class Fact:
    """Something that `decide` worked out and the entry keeps, so that `evolve` need not."""

    name: str
    value: Any


@dataclass(frozen=True)
class InBook:
    posts: tuple[str, ...]
    by_bell: bool = False


Note = Flag | Fact | InBook | Alert | Settled
Noter = Callable[[Move[S]], Iterable[Note]]


def in_own_book(move: Move[object]) -> Iterable[Note]:
    yield InBook((move.post,))


def in_every_book(move: Move[object]) -> Iterable[Note]:
    yield InBook(move.section.posts)


def in_book(name: str) -> Noter[object]:
    """The entry stands in another of the post's numbered books: `es427` or `orders`."""
    return lambda move: [Fact("book", name)]


def unchanged(move: Move[S]) -> S:
    return move.state


@dataclass(frozen=True, kw_only=True)
class Step(Generic[S]):
    op: str
    label: str
    """What its button says."""
    says: Wording[S]
    """What its entry says."""
    fields: tuple[Field, ...] = ()
    roles: tuple[Role, ...] = (Role.SIGNALLER,)
    whose: Callable[[Move[S]], Role | None] | None = None
    """Which of those roles, where that depends on the case."""
    check: Callable[[Layout, Operation], None] | None = None
    """Raises `Malformed` where the fields are wrong together."""
    guards: tuple[Guard[S], ...] = ()
    """Most specific first: a refusal cites the first that does not hold."""
    effect: Callable[[Move[S]], S | LineState] = unchanged
    """The section's or post's new state, or the whole line's if it reaches further."""
    notes: tuple[Noter[S], ...] = ()
    """What else follows: the books that it stands in, flags, alerts."""
    answers: Callable[[Move[S]], Call | None] | None = None
    """For the second half of an announcement: the first, for the one-minute rule."""
    concerns: Callable[[Move[S]], str] | None = None
    """The train that it is about, for a step that need not name one."""
    movement: bool = False
    """It reports that a train has moved."""
    rings: int = 0
    """How often the bell rings at the section's other posts."""

    def but(self, **changes: Any) -> Step[Any]:
        """This step as another system works it."""
        return replace(self, **changes)


class Turn(StrEnum):
    DUE = "due"
    """The section waits for this step."""
    OPEN = "open"
    """Nothing waits, and this step would start something."""
    INSTEAD = "instead"
    """The usual alternative to the step that is due."""
    ASIDE = "aside"
    """It is at hand, and never the way on."""


@dataclass(frozen=True)
class Due:
    post: str
    op: str
    track: str = ""
    train: str = ""
    fields: Mapping[str, Any] = field(default_factory=dict)
    turn: Turn = Turn.DUE
    follows_on: bool = False
    """It needs no new look at the track, so it may be done in one go with the step before."""
    label: Phrase | None = None
    """What its button says, where the fields make the step's own label too general."""
    choice: bool = False
    """It is one of several answers, and none of them may be taken out of habit."""
    asks: bool = False
    """The desk opens its form first."""
    since: datetime | None = None
    """For an answer: the line's clock when it was called for."""


@dataclass(frozen=True)
class Tick:
    post: str
    label: Phrase
    done: bool


@dataclass(frozen=True)
class Reminder:
    """Something that stays in view at the desk: a sentence, and perhaps a list of steps."""

    says: Phrase
    rule: Phrase | None = None
    checklist: tuple[Tick, ...] = ()


@dataclass(frozen=True)
class Inside:
    """A train on record in a track, and the end posts that it runs between."""

    train: str
    section: str
    came_from: str
    towards: str


@dataclass(frozen=True)
class Signal:
    """A post's block or end signal, for a lever that is tied to it and for written orders."""

    reversed: bool
    passed: bool
    """The train that it was opened for is clear of it."""
    opens: str
    closes: str
    fields: Mapping[str, Any] = field(default_factory=dict)

    def is_worked_by(self, op: str, fields: Mapping[str, Any]) -> bool:
        return op in (self.opens, self.closes) and self.fields.items() <= fields.items()


def place(train: str, standing: str, came_from: str, towards: str) -> dict[str, str]:
    """A train for `describe`: `offered`, `accepted`, `inside` or `arrived` between two posts."""
    return {"train": train, "standing": standing, "from": came_from, "to": towards}


@dataclass(frozen=True, kw_only=True)
class System(Generic[B]):
    name: str
    label: str
    drawing: str
    """The name of its instrument's drawing, which systems may share."""
    tracks: tuple[str, ...]
    """The kinds of track that it can work, the usual one first."""
    most_posts: int = 2
    marks: tuple[Field, ...] = ()
    """What a post's description may say for this system."""
    steps: tuple[Step[Any], ...]
    at_rest: Callable[[Section], B]
    due: Callable[[Layout, Section, B], Iterable[Due]]
    """The steps that could come next, the most pressing first. Refused ones are left out later."""
    inside: Callable[[Section, B], Iterable[Inside]]
    describe: Callable[[Section, B], dict[str, Any]]
    """The section as the API and the drawings see it."""
    standing: Callable[[Layout, Section, B, str], dict[str, Phrase]]
    """For each track, how it stands as one post sees it, in a sentence."""
    admits: Callable[[Section, B, str, str], bool]
    """Whether the block lets this post send this train in now; any train, if none is named."""
    signal: Callable[[Section, B, str, str], Signal | None] = lambda *_: None
    """An end post's `block` or `end` signal, while the system follows it."""
    pedal: str = ""
    """The step that the block pedal frees."""
    reminders: Callable[[Layout, Section, B, str, datetime], Iterable[Reminder]] = lambda *_: ()

    @cached_property
    def by_op(self) -> dict[str, Step[Any]]:
        return {step.op: step for step in self.steps}

    @cached_property
    def movements(self) -> tuple[str, ...]:
        """The operations that report a train moving."""
        return tuple(step.op for step in self.steps if step.movement)
