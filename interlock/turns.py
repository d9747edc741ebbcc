"""Whose step is due: for the desk's buttons, the API's state and the sentence of a refusal."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from interlock import stops
from interlock.catalogue import POST_STEPS, declaration_for, system_of
from interlock.engine import Refusal, allows, decide, evolve
from interlock.layout import Layout
from interlock.operation import Operation, Role
from interlock.rulebook import Due, Turn
from interlock.state import LineState
from interlock.words import Phrase, joined, say
from interlock.words import gettext_noop as _

# No guard reads the clock, so any moment will do for trying a step.
_ANY_TIME = datetime(2000, 1, 1, tzinfo=UTC)


def _trial(section: str, due: Due) -> Operation:
    return Operation(due.op, due.post, section, _ANY_TIME, _ANY_TIME, due.train, due.fields)


def steps_due(layout: Layout, line: LineState, section: str) -> list[Due]:
    """The steps that come next and would be accepted, the most pressing first."""
    ground, state = layout.sections[section], line.sections[section]
    proposed = (
        *system_of(layout, section).due(layout, ground, state),
        *stops.due_during_stop(ground, state),
    )
    steps = [due for due in proposed if allows(layout, line, _trial(section, due))]
    # Where the usual step is barred and only its alternative is left, that is the way on.
    led = {due.track for due in steps if due.turn is not Turn.INSTEAD}
    for index, due in enumerate(steps):
        if due.track not in led and not state.stop:
            steps[index] = replace(due, turn=Turn.DUE)
            led.add(due.track)
    return steps


def run_from(layout: Layout, line: LineState, section: str, first: Due) -> list[Due]:
    """`first`, and the same post's steps that follow on from it without a look at the track."""
    run = [first]
    while not isinstance(event := decide(layout, line, _trial(section, run[-1])), Refusal):
        line = evolve(layout, line, event)
        here = (due for due in steps_due(layout, line, section) if due.track == first.track)
        after = next((due for due in here if due.turn is Turn.DUE), None)
        if after is None or after.post != first.post or not after.follows_on:
            break
        run.append(after)
    return run


def whose_step(layout: Layout, section: str, due: Due) -> Phrase:
    step = declaration_for(layout, due.op, section)
    if Role.SIGNALLER not in step.roles:
        return say(_("Due from the station master: {step}."), step=say(step.label))
    text = _("Due at {post}: {step}.") if due.turn is Turn.DUE else _("Open to {post}: {step}.")
    return say(text, post=layout.posts[due.post].name, step=due.label or say(step.label))


def explain(refusal: Refusal) -> Phrase:
    """What stands in the way, and whose step is due."""
    layout, operation = refusal.move.layout, refusal.move.operation
    sentences = [refusal.obstacle]
    if operation.op not in POST_STEPS:
        steps = steps_due(layout, refusal.move.line, operation.section)
        for due in [due for due in steps if due.turn is Turn.DUE][:3] or steps[:2]:
            if (sentence := whose_step(layout, operation.section, due)) not in sentences:
                sentences.append(sentence)
    if refusal.offers_stop:
        sentences.append(say(_("If the train did move, or is divided, stop traffic at once.")))
    return joined(*sentences)


def describe_section(layout: Layout, line: LineState, section: str) -> dict[str, Any]:
    """A section as plain data. It depends on accepted entries alone."""
    state = line.sections[section]
    stop = state.stop and {
        "reason": state.stop.reason,
        "confirmed_clear": list(state.stop.clear),
        "confirmed_empty": list(state.stop.empty),
    }
    due = [
        {"post": step.post, "op": step.op, "train": step.train or None, **step.fields}
        for step in steps_due(layout, line, section)
        if step.turn is Turn.DUE
    ]
    described = system_of(layout, section).describe(layout.sections[section], state)
    return {"stopped": state.stop is not None, "stop": stop, "due": due, **described}


def describe_post(layout: Layout, line: LineState, post: str) -> dict[str, Any]:
    on_duty = line.posts[post].on_duty
    return {"on_duty": on_duty and on_duty.name}
