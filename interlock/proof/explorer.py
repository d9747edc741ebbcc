"""Searches pairs of machine state and world breadth first, to find the shortest breach.

Rules and model are cached for each machine state and query, so the search runs on integers.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof.attempts import Attempt, attempts
from interlock.proof.case import Case
from interlock.proof.machine import Machine, Misbehaved, Numbering

STUCK = say(_("From here there is no way back to rest without a reset."))
PROGRESS_EVERY = 2500

Pair = tuple[int, int]
"""A pair holds the numbers of a machine state and a world."""


@dataclass(frozen=True)
class CounterExample:
    breach: Phrase
    sequence: tuple[str, ...]
    """These are scenario lines, with drivers' actions as comments."""


@dataclass(frozen=True)
class Verdict:
    states: int
    machine_states: int
    attempts: int
    """This many operations were tried in each state."""
    counter_example: CounterExample | None


class _Ground:
    """Caches the model's answers by number. World 0 is at rest."""

    def __init__(self, case: Case, machine: Machine) -> None:
        model = case.model
        worlds, views = Numbering[Hashable](), Numbering[Hashable]()
        worlds.number(model.start())

        @cache
        def view(state: int) -> int:
            return views.number(model.look(machine.lines[state]))

        @cache
        def after(world: int, attempt: int, view: int) -> int | None:
            operation = machine.attempts[attempt].operation
            changed = model.after(worlds.values[world], operation, views.values[view])
            return None if changed is None else worlds.number(changed)

        @cache
        def moves(world: int, view: int) -> list[tuple[str, int]]:
            found = model.moves(worlds.values[world], views.values[view])
            return [(f"# {words}", worlds.number(changed)) for words, changed in found]

        @cache
        def breach(world: int, view: int) -> Phrase | None:
            return model.breach(worlds.values[world], views.values[view])

        self.view, self.after, self.moves, self.breach = view, after, moves, breach


class _Search:
    def __init__(self, case: Case, tried: list[Attempt]) -> None:
        self.machine = Machine(case, tried)
        self.ground = _Ground(case, self.machine)
        self.labels = [(attempt.words, attempt.is_last_resort) for attempt in tried]
        self.called_for = case.called_for
        self.pairs = Numbering[Pair]()
        self.pairs.number((0, 0))
        self.reached_by = [(0, "")]
        self.entered_from: list[list[int]] = [[]]
        """Lists each pair's predecessors, ignoring last resorts."""

    def _steps(self, state: int, world: int) -> Iterator[tuple[tuple[str, bool], Pair]]:
        view, after = self.ground.view, self.ground.after
        for attempt, next_state in self.machine.accepted(state):
            if (next_world := after(world, attempt, view(next_state))) is not None:
                words, last_resort = self.labels[attempt]
                if last_resort:
                    line, tried = self.machine.lines[state], self.machine.attempts[attempt]
                    last_resort = not self.called_for(line, tried.operation)
                yield (words, last_resort), (next_state, next_world)
        for words, moved in self.ground.moves(world, view(state)):
            yield (words, False), (state, moved)

    def _way_to(self, number: int) -> tuple[str, ...]:
        way = []
        while number:
            number, words = self.reached_by[number]
            way.append(words)
        return tuple(reversed(way))

    def _visit(self, number: int, pair: Pair) -> CounterExample | None:
        for (words, last_resort), (state, world) in self._steps(*pair):
            target = self.pairs.number((state, world))
            if target == len(self.reached_by):
                self.reached_by.append((number, words))
                self.entered_from.append([])
                if breach := self.ground.breach(world, self.ground.view(state)):
                    return CounterExample(breach, self._way_to(target))
            if not last_resort:
                self.entered_from[target].append(number)
        return None

    def unsafe(self, progress: Callable[[int], object]) -> CounterExample | None:
        # The list grows during the loop, and serves as the queue.
        for number, pair in enumerate(self.pairs.values):
            try:
                if found := self._visit(number, pair):
                    return found
            except Misbehaved as error:
                return CounterExample(error.breach, (*self._way_to(number), error.words))
            if (number + 1) % PROGRESS_EVERY == 0:
                progress(number + 1)
        return None

    def stuck(self) -> CounterExample | None:
        gets_home = [True] + [False] * (len(self.reached_by) - 1)
        queue = [0]
        for number in queue:
            for source in self.entered_from[number]:
                if not gets_home[source]:
                    gets_home[source] = True
                    queue.append(source)
        if all(gets_home):
            return None
        return CounterExample(STUCK, self._way_to(gets_home.index(False)))


def explore(
    case: Case,
    progress: Callable[[int], object] = lambda visited: None,
    only: Iterable[Attempt] | None = None,
) -> Verdict:
    """Visit every state of the case. `only` narrows what is tried, for a quick look."""
    tried = list(attempts(case) if only is None else only)
    search = _Search(case, tried)
    found = search.unsafe(progress) or search.stuck()
    return Verdict(len(search.reached_by), len(search.machine.lines), len(tried), found)
