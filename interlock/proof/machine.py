"""Builds the graph of numbered states lazily from `decide` and `evolve`."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from interlock.engine.decisions import Refusal, at_rest, decide, evolve
from interlock.model.state import LineState, SectionState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof.attempts import ANY_REASON, Attempt
from interlock.proof.case import Case

T = TypeVar("T", bound=Hashable)

REFUSAL_CHANGED = say(_("A refusal changed the state."))


class Numbering(Generic[T]):
    """Numbers values, so that each is hashed only when it is met."""

    def __init__(self) -> None:
        self.values: list[T] = []
        self._numbers: dict[T, int] = {}

    def number(self, value: T) -> int:
        number = self._numbers.setdefault(value, len(self.values))
        if number == len(self.values):
            self.values.append(value)
        return number


class Misbehaved(Exception):
    """The rules did something that is wrong in any state."""

    def __init__(self, breach: Phrase, words: str) -> None:
        self.breach, self.words = breach, words


def _without_reason(state: SectionState) -> SectionState:
    """Normalise the stop's reason, since a divided train sets its own."""
    return replace(state, stop=replace(state.stop, reason=ANY_REASON)) if state.stop else state


def _key(line: LineState) -> Hashable:
    return (*line.sections.values(), *line.posts.values())


class Machine:
    """State 0 is the line at rest."""

    def __init__(self, case: Case, attempts: Sequence[Attempt]) -> None:
        self.layout, self.widened, self.attempts = case.layout, case.widened, attempts
        self.lines: list[LineState] = []
        self._numbers: dict[Hashable, int] = {}
        self._accepted: dict[int, list[tuple[int, int]]] = {}
        self._number(at_rest(case.layout))

    def _number(self, line: LineState) -> int:
        key = _key(line)
        number = self._numbers.get(key)
        if number is None:
            sections = {
                name: self.widened(_without_reason(state)) for name, state in line.sections.items()
            }
            line = LineState(sections, line.posts)
            number = self._numbers.setdefault(_key(line), len(self.lines))
            self._numbers[key] = number
            if number == len(self.lines):
                self.lines.append(line)
        return number

    def accepted(self, state: int) -> list[tuple[int, int]]:
        """Return (attempt index, next state) for each accepted attempt."""
        if state not in self._accepted:
            self._accepted[state] = self._try_all(state)
        return self._accepted[state]

    def _try_all(self, state: int) -> list[tuple[int, int]]:
        layout, line = self.layout, self.lines[state]
        # Only these two mappings could be mutated, as their values are frozen.
        sections, posts = dict(line.sections), dict(line.posts)
        found = []
        for index, attempt in enumerate(self.attempts):
            try:
                outcome = decide(layout, line, attempt.operation)
                after = None if isinstance(outcome, Refusal) else evolve(layout, line, outcome)
            except Exception as error:
                breach = say(_("The rules failed with {error}."), error=repr(error))
                raise Misbehaved(breach, attempt.words) from error
            if after is not None:
                found.append((index, state if after is line else self._number(after)))
            elif line.sections != sections or line.posts != posts:
                raise Misbehaved(REFUSAL_CHANGED, f"refused {attempt.words}")
        return found
