"""Decide, then evolve.

`decide` asks the guards, and gives an event or a refusal. `evolve` applies an event, and never
refuses. A replay runs only `evolve`, so a journal still opens after a rule has been tightened.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from interlock.engine.catalogue import POST_STEPS, declaration_for, step_for, system_of
from interlock.engine.fresh_start import FRESH_START, started_afresh
from interlock.engine.whereabouts import check_whereabouts
from interlock.model.articles import block_article, is_belgian
from interlock.model.layout import Layout
from interlock.model.operation import Alert, Event, Operation, Role, Settled
from interlock.model.rulebook import Addition, Fact, Flag, Guard, InBook, Move, Note, Step, worded
from interlock.model.state import LineState, PostState, SectionState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post import authorities, on_sight
from interlock.post.frame import ties
from interlock.section import bad_track, closed_tracks, stops, timekeeping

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
TRACK_NOT_OPEN = Guard[SectionState](
    "track_not_open",
    closed_tracks.RULE,
    _("to let an ordinary train in: the track is open"),
    lambda m: not m.state.closure(system_of(m.layout, m.section.id).track_of(m)),
    closed_tracks.NOT_OPEN,
)
FROM_OUTSIDE = (on_sight.ORDER_HANDED, ties.KEY_AUTHORISED)
"""Bad track and works add these guards to every block system's steps."""


@dataclass(frozen=True)
class Refusal:
    guard: Guard[Any]
    move: Move[Any]

    @property
    def code(self) -> str:
        return self.guard.code

    @property
    def rule(self) -> Phrase:
        rule = self.guard.cites(self.move) if self.guard.cites else self.guard.rule
        layout, operation = self.move.layout, self.move.operation
        own_rule = operation.op not in POST_STEPS and system_of(layout, operation.section).own_rule
        if own_rule and is_belgian(rule):
            return bad_track.OWN_RULE if rule == bad_track.RULE else own_rule
        return rule

    @property
    def obstacle(self) -> Phrase:
        return worded(self.guard.says, self.move)

    @property
    def offers_stop(self) -> bool:
        """Offer a stop if a movement is refused: the report may be true, which means danger."""
        operation = self.move.operation
        return declaration_for(self.move.layout, operation.op, operation.section).movement


def at_rest(layout: Layout) -> LineState:
    return LineState(
        {s.id: system_of(layout, s.id).at_rest(s) for s in layout.sections.values()},
        dict.fromkeys(layout.posts, PostState()),
    )


def move_for(
    layout: Layout, line: LineState, operation: Operation, facts: Mapping[str, Any]
) -> Move[Any]:
    at_post = operation.op in POST_STEPS
    state = line.posts[operation.post] if at_post else line.sections[operation.section]
    return Move(layout, line, state, operation, facts)


def _apply(step: Step[Any], move: Move[Any]) -> LineState:
    after, operation = step.effect(move), move.operation
    if isinstance(after, LineState):
        return after
    if operation.op in POST_STEPS:
        return move.line if after == move.state else move.line.with_post(operation.post, after)
    if step.movement:
        after = on_sight.with_orders_used(move, stops.after_movement(after))
    after = authorities.with_orders_used(move, after)
    line = move.line if after == move.state else move.line.with_section(operation.section, after)
    return ties.after_section_step(move, line)


def _on_its_track(step: Step[Any], move: Move[Any]) -> Move[Any]:
    """A system's own steps meet a stop while their track is not open. Those of a stop do not."""
    if move.operation.op in POST_STEPS or not move.state.closures:
        return move
    system = system_of(move.layout, move.operation.section)
    if step.op not in system.by_op or stops.STOPPED in step.guards:
        return move
    return closed_tracks.as_during_a_stop(move, system.track_of(move))


def _ask_the_step(layout: Layout, line: LineState, operation: Operation) -> Refusal | Move[Any]:
    move = move_for(layout, line, operation, {})
    step = step_for(layout, operation.op, operation.section)
    if step is None:
        return Refusal(NOT_IN_THIS_SYSTEM, move)
    if step.concerns and not operation.train and (train := step.concerns(move)):
        move = move_for(layout, line, Operation(**{**vars(operation), "train": train}), {})
    asked = _on_its_track(step, move)
    for guard in step.guards:
        if not guard.holds(asked):
            return Refusal(
                TRACK_NOT_OPEN if asked is not move and guard.holds(move) else guard, move
            )
    for guard in () if operation.op in POST_STEPS else authorities.GUARDS:
        if not guard.holds(move):
            return Refusal(guard, move)
    return move


def _ask_all(layout: Layout, line: LineState, operation: Operation) -> Refusal | Move[Any]:
    move = _ask_the_step(layout, line, operation)
    if isinstance(move, Move) and operation.op not in POST_STEPS:
        for guard in FROM_OUTSIDE:
            if not guard.holds(move):
                return Refusal(guard, move)
    return move


def is_in_turn(layout: Layout, line: LineState, operation: Operation) -> bool:
    """Check only the step's own guards. A tied lever or an order may still prevent it."""
    return not isinstance(_ask_the_step(layout, line, operation), Refusal)


def roles_for(layout: Layout, line: LineState, operation: Operation) -> tuple[Role, ...]:
    step = declaration_for(layout, operation.op, operation.section)
    role = step.whose and step.whose(move_for(layout, line, operation, {}))
    return (role,) if role else step.roles


def _notes(move: Move[Any]) -> list[Note]:
    step = declaration_for(move.layout, move.operation.op, move.operation.section)
    notes = [note for noter in step.notes for note in noter(_on_its_track(step, move))]
    if move.operation.op not in POST_STEPS:
        notes += [
            *authorities.notes(move, step),
            *on_sight.notes(move, step),
            *ties.key_notes(move),
        ]
    return notes


def decide(layout: Layout, line: LineState, operation: Operation) -> Event | Refusal:
    move = _ask_all(layout, line, operation)
    if isinstance(move, Refusal):
        return move
    step = declaration_for(layout, operation.op, operation.section)
    call = step.answers(move) if step.answers else None
    if call:
        move = replace(move, operation=timekeeping.dated_by(call, move.operation, layout))

    notes = [*_notes(move), *timekeeping.check_times(move, call)]
    if partner := ties.partner(move):
        if isinstance(tied := _ask_all(layout, line, partner), Refusal):
            return tied
        together = {"op": partner.op, "section": partner.section, "fields": dict(partner.fields)}
        notes += [*_notes(tied), Fact("together_with", together)]
    if step.concerns and step.concerns(move) not in ("", move.train):
        notes.append(Flag("other_train_named"))
    if facts := {note.name: note.value for note in notes if isinstance(note, Fact)}:
        move = replace(move, facts=facts)
    if operation.op not in POST_STEPS:
        after = _apply(step, move).sections[operation.section]
        notes += check_whereabouts(move, after)
    return _event(move, worded(step.says, move), notes)


def _event(move: Move[Any], says: Phrase, notes: list[Note]) -> Event:
    def posts(by_bell: bool) -> Iterable[str]:
        books = (note for note in notes if isinstance(note, InBook) and note.by_bell == by_bell)
        return dict.fromkeys(post for book in books for post in book.posts)

    return Event(
        operation=move.operation,
        says=joined(says, *(note.says for note in notes if isinstance(note, Addition))),
        facts=move.facts,
        flags=tuple(dict.fromkeys(note.name for note in notes if isinstance(note, Flag))),
        books=tuple(posts(by_bell=False)),
        by_bell=tuple(posts(by_bell=True)),
        alerts=tuple(note for note in notes if isinstance(note, Alert)),
        settles=tuple(note for note in notes if isinstance(note, Settled)),
    )


def evolve(layout: Layout, line: LineState, event: Event) -> LineState:
    if event.operation.op == FRESH_START:
        return started_afresh(layout, line)
    operations = [event.operation]
    if together := event.facts.get("together_with"):
        operations.append(replace(event.operation, **together))
        # Move the lever first, so that its works count the movement before the signal follows.
        operations.sort(key=lambda operation: operation.op not in POST_STEPS)
    for operation in operations:
        step = declaration_for(layout, operation.op, operation.section)
        line = _apply(step, move_for(layout, line, operation, event.facts))
    return line
