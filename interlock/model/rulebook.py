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


# The proof creates millions, and freezing would treble the cost. Moves are never stored.
@dataclass(slots=True)
class Move(Generic[S_co]):
    """Pairs an operation with the state of its section or post."""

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
        """Return the post at the far end."""
        return self.section.far_end(self.post)

    @property
    def call(self) -> Call:
        return Call(self.operation.time, self.operation.now)

    def given(self, name: str) -> Any:
        return self.operation.fields.get(name)

    def name(self, post: str) -> str:
        return self.layout.posts[post].name

    def say(self, text: str, /, **words: Word) -> Phrase:
        """Fill in {post}, {other}, {section}, {train} and `words`."""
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
"""A wording is a catalogue text for `Move.say`, or a function if the words vary."""


def worded(wording: Wording[S], move: Move[S]) -> Phrase:
    return move.say(wording) if isinstance(wording, str) else wording(move)


@dataclass(frozen=True)
class Guard(Generic[S_contra]):
    """Holds one condition of a step and its refusal message."""

    code: str
    rule: Phrase
    needs: str
    """The manual prints this summary of the condition."""
    holds: Callable[[Move[S_contra]], bool]
    says: Wording[S_contra]
    cites: Callable[[Move[S_contra]], Phrase] | None = None
    """This overrides `rule` if the article varies."""

    def unless(self, exception: Callable[[Move[Any]], object]) -> Guard[Any]:
        return replace(self, holds=lambda move: bool(exception(move)) or self.holds(move))


@dataclass(frozen=True)
class Flag:
    name: str


@dataclass(frozen=True)
class Fact:
    """Stores a result of `decide` in the entry, so that `evolve` need not recompute it."""

    name: str
    value: Any


@dataclass(frozen=True)
class InBook:
    posts: tuple[str, ...]
    by_bell: bool = False


@dataclass(frozen=True)
class Addition:
    """Adds a sentence to the entry's words."""

    says: Phrase


Note = Addition | Flag | Fact | InBook | Alert | Settled
Noter = Callable[[Move[S]], Iterable[Note]]


def in_own_book(move: Move[object]) -> Iterable[Note]:
    yield InBook((move.post,))


def in_every_book(move: Move[object]) -> Iterable[Note]:
    yield InBook(move.section.posts)


def in_book(name: str) -> Noter[object]:
    """File the entry in another numbered book, such as `es427`."""
    return lambda move: [Fact("book", name)]


def unchanged(move: Move[S]) -> S:
    return move.state


class Meaning(StrEnum):
    """Says what a step means for a train. Outside code reads this, never the step's name."""

    OFFERS = "offers"
    ACCEPTS = "accepts"
    REFUSES = "refuses"
    WITHDRAWS = "withdraws"
    """The receiver has taken its acceptance back."""
    CANCELS = "cancels"
    RENUMBERS = "renumbers"
    """From now on the train has the number in the field `becomes`."""
    ENTERS = "enters"
    """The train has gone into the section."""
    PASSES = "passes"
    """The train has passed a post. At the section's ends, that means entering or leaving."""
    LEAVES = "leaves"
    """The train has come out of the section."""
    ADMITS = "admits"
    """The train is let into a closed track, and is on record as inside from now on."""
    EMERGES = "emerges"
    """The train has come out of a closed track, at whichever end reports it."""
    DIVIDES = "divides"
    """The train was seen without its tail signal, so it stays on record where it was."""
    RESETS = "resets"
    """Every train is taken off the section's record, if the operation asks for a reset."""
    RETRACTS = "retracts"
    """The entry that it cites did not happen, if the operation says that it is `untrue`."""


MOVEMENTS = (Meaning.ENTERS, Meaning.PASSES, Meaning.LEAVES, Meaning.EMERGES)


class Grant(StrEnum):
    """Names the kinds of authority, which is whatever lets a driver into a track."""

    ACCEPTANCE = "acceptance"
    SIGNAL = "signal"
    LEVER = "lever"
    ORDER = "order"
    ADMISSION = "admission"


class Kind(StrEnum):
    """Says what a person vouches for with a step. Each kind has its own look and key at the desk.

    They are listed from the lightest to the gravest.
    """

    ANSWER = "answer"
    """The step answers a call or follows from the last one, and needs no look at the track."""
    PERMISSION = "permission"
    """The step lets a train move, or frees the signal that will."""
    REPORT = "report"
    """The step says that something was seen, such as a train with its tail signal."""


@dataclass(frozen=True, kw_only=True)
class Step(Generic[S]):
    op: str
    label: str
    """The button shows this."""
    says: Wording[S]
    """The entry shows this."""
    fields: tuple[Field, ...] = ()
    roles: tuple[Role, ...] = (Role.SIGNALLER,)
    whose: Callable[[Move[S]], Role | None] | None = None
    """Picks one of `roles` if that depends on the case."""
    check: Callable[[Layout, Operation], None] | None = None
    """Raises `Malformed` for an invalid combination of fields."""
    guards: tuple[Guard[S], ...] = ()
    """Put the most specific first: a refusal cites the first that fails."""
    effect: Callable[[Move[S]], S | LineState] = unchanged
    """Returns the section's or post's new state, or the line's if more changes."""
    notes: tuple[Noter[S], ...] = ()
    """These yield the entry's books, flags and alerts."""
    answers: Callable[[Move[S]], Call | None] | None = None
    """Returns the call that this step answers, for the one-minute rule."""
    concerns: Callable[[Move[S]], str] | None = None
    """Returns the train, for a step that need not name one."""
    means: Meaning | None = None
    gives: Grant | None = None
    """The step can give this kind of authority. The proof must try every such step."""
    kind: Kind = Kind.ANSWER
    """A movement is a report and a step that `gives` is a permission, without saying so here."""
    answer_with: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """With one of these values the step is a mere answer, as when a lever is put back."""
    letter: str = ""
    """This is the regulation's letter for an announcement."""
    answer_to: tuple[str, ...] = ()
    """This step answers these steps. The statistics measure the delay."""
    rings: int = 0
    """The bell rings this many times at the section's other posts."""

    @property
    def movement(self) -> bool:
        return self.means in MOVEMENTS

    def kind_of(self, given: Mapping[str, Any]) -> Kind:
        if self.movement:
            return Kind.REPORT
        if any(given.get(name) == value for name, value in self.answer_with.items()):
            return Kind.ANSWER
        return Kind.PERMISSION if self.gives else self.kind

    def meaning_of(self, section: Section, operation: Operation) -> Meaning | None:
        """Return what this one operation means, which its post and its fields may narrow."""
        meaning, post, given = self.means, operation.post, operation.fields
        if meaning is Meaning.RESETS:
            return meaning if given.get("reset") else None
        if meaning is Meaning.RETRACTS:
            return meaning if given.get("untrue") else None
        if meaning is Meaning.EMERGES or (meaning is Meaning.PASSES and post == given["towards"]):
            meaning = Meaning.LEAVES
        elif meaning is Meaning.PASSES and (post in section.ends or given.get("starts_here")):
            meaning = Meaning.ENTERS
        # A train that enters without its tail signal does go on record.
        if meaning in (Meaning.PASSES, Meaning.LEAVES) and given.get("complete") is False:
            return Meaning.DIVIDES
        return meaning

    def but(self, **changes: Any) -> Step[Any]:
        return replace(self, **changes)


class Turn(StrEnum):
    DUE = "due"
    """The section waits for this step."""
    OPEN = "open"
    """Nothing waits, and this step would start something."""
    INSTEAD = "instead"
    """This is the usual alternative to the due step."""
    ASIDE = "aside"
    """The step is available, but never suggested."""


@dataclass(frozen=True)
class Due:
    post: str
    op: str
    track: str = ""
    train: str = ""
    fields: Mapping[str, Any] = field(default_factory=dict)
    turn: Turn = Turn.DUE
    follows_on: bool = False
    """The step needs no new look at the track, so it can be combined with the previous one."""
    label: Phrase | None = None
    """This overrides the step's label where that is too general."""
    choice: bool = False
    """The step is one of several answers, so none may be the default."""
    asks: bool = False
    """The desk opens its form first."""
    assumes: Mapping[str, Any] = field(default_factory=dict)
    """The step is in turn only if its form is answered like this."""
    then: tuple[Due, ...] = ()
    """The same press always takes these steps too, and the label says so."""
    since: datetime | None = None
    """An answer has been awaited since this time on the line's clock."""
