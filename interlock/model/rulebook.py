"""The forms in which a rule is written down.

Theory of operation
-------------------

Eight nouns carry an announcement from a button to the book. The first is written by a programmer,
the next five exist once for each thing that a person does, and the last two look ahead.

Step       A step declares one kind of operation, such as `A`: its fields, who may do it, its
           guards, its effect, its books, its wording, its letter and what it means for a train.
           Validation, the API's schema, the desk, the manual and the proof all read it.
Operation  An operation is one request to take a step: this post, this train, this time.
           `read_operation` makes it from what a caller sent.
Move       A move is an operation together with the layout and the state that it meets. Guards,
           effects and wordings all take a move. It lives only while the engine runs.
Event      An event is an accepted operation with everything that `decide` concluded from it: its
           words, flags, books, alerts and facts. If a guard does not hold, `decide` gives a
           `Refusal` in its place. `evolve` applies an event to the state, and never refuses.
Record     A record is an event or a refusal with its number, the previous hash and the server's
           time. Its bytes are what is hashed. It belongs to `blockbook.journal`.
Entry      An entry is the database row that holds one record. It belongs to `blockbook.journal`.
Due        A due is a step that could be taken next, with its post and its fields filled in. A
           block system proposes them, the engine drops those that a guard would refuse, and the
           desk and the robots choose among the rest.
Turn       A turn says how pressing a due is: the section waits for it, it would start something,
           it is the usual alternative, or it is merely at hand.

A replay runs only `evolve`. So a later release may tighten a guard, but an effect must go on
doing the same to the events that are already stored. An effect that has to change reads a `Fact`
that only the new events carry.

A block system is a `System`, in the module `system` beside this one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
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


class Meaning(StrEnum):
    """What a step means for a train. The code outside the rules reads this, and no step's name."""

    OFFERS = "offers"
    ACCEPTS = "accepts"
    REFUSES = "refuses"
    CANCELS = "cancels"
    ENTERS = "enters"
    """The train has gone into the section."""
    PASSES = "passes"
    """The train has passed a post. At the section's ends, that means entering or leaving."""
    LEAVES = "leaves"
    """The train has come out of the section."""
    DIVIDES = "divides"
    """The train was seen without its tail signal, so it stays on record where it was."""
    RESETS = "resets"
    """Every train is taken off the section's record, if the operation asks for a reset."""


MOVEMENTS = (Meaning.ENTERS, Meaning.PASSES, Meaning.LEAVES)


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
    means: Meaning | None = None
    letter: str = ""
    """The regulation's letter for an announcement. It is also the step's key at the desk."""
    answer_to: tuple[str, ...] = ()
    """These steps call for this one, and the figures time the wait between the two."""
    rings: int = 0
    """How often the bell rings at the section's other posts."""

    @property
    def movement(self) -> bool:
        return self.means in MOVEMENTS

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
