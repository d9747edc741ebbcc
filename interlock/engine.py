"""Decide, then evolve.

`decide` asks the guards, and gives an event or a refusal. `evolve` applies an event, and never
refuses. A replay runs only `evolve`, so a journal still opens after a rule has been tightened.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from interlock import stops, timekeeping
from interlock.articles import block_article
from interlock.catalogue import POST_STEPS, declaration_for, step_for, system_of
from interlock.layout import Layout
from interlock.operation import Alert, Event, Operation, Settled
from interlock.rulebook import Fact, Flag, Guard, InBook, Move, Note, Step, worded
from interlock.state import LineState, PostState
from interlock.whereabouts import check_whereabouts
from interlock.words import Phrase, say
from interlock.words import gettext_noop as _

NOT_IN_THIS_SYSTEM = Guard[object](
    "not_in_this_system",
    block_article("409"),
    _("the section's block system has this operation"),
    lambda m: step_for(m.layout, m.operation.op, m.operation.section) is not None,
    lambda m: m.say(
        _("This section has no such step. Its block system is: {system}."),
        system=say(system_of(m.layout, m.operation.section).label),
    ),
)


@dataclass(frozen=True)
class Refusal:
    guard: Guard[Any]
    move: Move[Any]

    @property
    def code(self) -> str:
        return self.guard.code

    @property
    def rule(self) -> Phrase:
        return self.guard.cites(self.move) if self.guard.cites else self.guard.rule

    @property
    def obstacle(self) -> Phrase:
        """What stands in the way."""
        return worded(self.guard.says, self.move)

    @property
    def offers_stop(self) -> bool:
        """A refused report of a movement may well be true, and then it means danger."""
        operation = self.move.operation
        return declaration_for(self.move.layout, operation.op, operation.section).movement


def at_rest(layout: Layout) -> LineState:
    """The state of a line on which nothing has happened."""
    return LineState(
        {s.id: system_of(layout, s.id).at_rest(s) for s in layout.sections.values()},
        dict.fromkeys(layout.posts, PostState()),
    )


def _move(
    layout: Layout, line: LineState, operation: Operation, facts: Mapping[str, Any]
) -> Move[Any]:
    at_post = operation.op in POST_STEPS
    state = line.posts[operation.post] if at_post else line.sections[operation.section]
    return Move(layout, line, state, operation, facts)


def _apply(step: Step[Any], move: Move[Any]) -> Any:
    after = step.effect(move)
    return stops.after_movement(after) if step.movement else after


def _checked(layout: Layout, line: LineState, operation: Operation) -> Refusal | Move[Any]:
    move = _move(layout, line, operation, {})
    step = step_for(layout, operation.op, operation.section)
    if step is None:
        return Refusal(NOT_IN_THIS_SYSTEM, move)
    if step.concerns and not operation.train:
        move = _move(layout, line, replace(operation, train=step.concerns(move)), {})
    for guard in step.guards:
        if not guard.holds(move):
            return Refusal(guard, move)
    return move


def allows(layout: Layout, line: LineState, operation: Operation) -> bool:
    return not isinstance(_checked(layout, line, operation), Refusal)


def decide(layout: Layout, line: LineState, operation: Operation) -> Event | Refusal:
    move = _checked(layout, line, operation)
    if isinstance(move, Refusal):
        return move
    step = declaration_for(layout, operation.op, operation.section)
    call = step.answers(move) if step.answers else None
    if call:
        move = replace(move, operation=timekeeping.dated_by(call, move.operation, layout))

    notes: list[Note] = [note for noter in step.notes for note in noter(move)]
    notes += timekeeping.check_times(move, call)
    if step.concerns and step.concerns(move) not in ("", move.train):
        notes.append(Flag("other_train_named"))
    if facts := {note.name: note.value for note in notes if isinstance(note, Fact)}:
        move = replace(move, facts=facts)
    if operation.op not in POST_STEPS:
        notes += check_whereabouts(move, _apply(step, move))
    return _event(move, worded(step.says, move), notes)


def _event(move: Move[Any], says: Phrase, notes: list[Note]) -> Event:
    def posts(by_bell: bool) -> Iterable[str]:
        books = (note for note in notes if isinstance(note, InBook) and note.by_bell == by_bell)
        return dict.fromkeys(post for book in books for post in book.posts)

    return Event(
        operation=move.operation,
        says=says,
        facts=move.facts,
        flags=tuple(note.name for note in notes if isinstance(note, Flag)),
        books=tuple(posts(by_bell=False)),
        by_bell=tuple(posts(by_bell=True)),
        alerts=tuple(note for note in notes if isinstance(note, Alert)),
        settles=tuple(note for note in notes if isinstance(note, Settled)),
    )


def evolve(layout: Layout, line: LineState, event: Event) -> LineState:
    operation = event.operation
    move = _move(layout, line, operation, event.facts)
    after = _apply(declaration_for(layout, operation.op, operation.section), move)
    if after == move.state:
        return line
    if operation.op in POST_STEPS:
        return LineState(line.sections, {**line.posts, operation.post: after})
    return LineState({**line.sections, operation.section: after}, line.posts)
