"""Works out whose step is due, for the desk, the API and refusal messages."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from interlock.engine.catalogue import POST_STEPS, declaration_for, system_of
from interlock.engine.decisions import Refusal, decide, evolve, is_in_turn, move_for
from interlock.model.frame_state import Works
from interlock.model.layout import Layout
from interlock.model.operation import Operation, Role
from interlock.model.rulebook import Due, Turn
from interlock.model.state import LineState, Restriction, Stop
from interlock.model.views import BadTrackView, SectionView, StopView
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post import authorities, on_sight
from interlock.post.closures import guidance as closure_guidance
from interlock.post.frame import guidance
from interlock.section import stops

# Any time will do for a trial, because the guards of due steps never read the clock.
_ANY_TIME = datetime(2000, 1, 1, tzinfo=UTC)


CLOSURE_HELPS = _(
    "If a train has failed or comes back, or a post does not answer, close the track."
)


def trial(section: str, due: Due) -> Operation:
    fields = {**due.assumes, **due.fields}
    return Operation(due.op, due.post, section, _ANY_TIME, _ANY_TIME, due.train, fields)


def _order_before(layout: Layout, line: LineState, section: str, due: Due) -> Iterable[Due]:
    if not line.sections[section].restriction or due.op in POST_STEPS:
        return ()
    move = move_for(layout, line, trial(section, due), {})
    return on_sight.order_before(move, declaration_for(layout, due.op, section), due)


def steps_due(layout: Layout, line: LineState, section: str) -> list[Due]:
    """Return the next steps that would be accepted, most urgent first."""
    ground, state = layout.sections[section], line.sections[section]
    proposed = (
        *closure_guidance.due(ground, state),
        *authorities.taking_back(layout, line, section),
        *system_of(layout, section).due(layout, ground, state),
        *stops.due_during_stop(ground, state),
    )
    in_turn = [due for due in proposed if is_in_turn(layout, line, trial(section, due))]
    steps = [each for due in in_turn for each in (*_order_before(layout, line, section, due), due)]
    # If the usual step is refused, its alternative becomes due.
    led = {due.track for due in steps if due.turn in (Turn.DUE, Turn.OPEN)}
    for index, due in enumerate(steps):
        if due.turn is Turn.INSTEAD and due.track not in led and not state.stop:
            steps[index] = replace(due, turn=Turn.DUE)
            led.add(due.track)
    return steps


def run_from(layout: Layout, line: LineState, section: str, first: Due) -> list[Due]:
    """Return `first` and the post's next steps that need no new look at the track."""
    run = [first]
    while not isinstance(event := decide(layout, line, trial(section, run[-1])), Refusal):
        line = evolve(layout, line, event)
        steps = steps_due(layout, line, section)
        here = (due for due in steps if (due.track, due.post) == (first.track, first.post))
        after = next((due for due in here if due.turn is Turn.DUE), None)
        if after is None or not after.follows_on:
            break
        if isinstance(decide(layout, line, trial(section, after)), Refusal):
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
    """Say why the step was refused and whose step is due."""
    layout, operation = refusal.move.layout, refusal.move.operation
    sentences = [refusal.obstacle]
    if operation.op not in POST_STEPS:
        steps = [
            due
            for due in steps_due(layout, refusal.move.line, operation.section)
            if due.turn is not Turn.ASIDE
            and due.track in ("", operation.fields.get("towards", due.track))
        ]
        for due in [due for due in steps if due.turn is Turn.DUE][:3] or steps[:2]:
            if (sentence := whose_step(layout, operation.section, due)) not in sentences:
                sentences.append(sentence)
        move, system = refusal.move, system_of(layout, operation.section)
        if system.closure_helps(move, refusal.code) and not move.state.closure(
            system.track_of(move)
        ):
            sentences.append(say(CLOSURE_HELPS))
        if operation.op in system.by_op and operation.train in (
            m.train for m in move.state.movements
        ):
            text = _("Train {train} is inside the closed track, and is reported out of that.")
            return joined(move.say(text), *sentences)
    if refusal.offers_stop:
        sentences.append(say(_("If the train did move, or is divided, stop traffic at once.")))
    return joined(*sentences)


def _stop_view(stop: Stop) -> StopView:
    return {
        "reason": stop.reason,
        "confirmed_clear": list(stop.clear),
        "confirmed_empty": list(stop.empty),
    }


def _bad_track_view(restriction: Restriction) -> BadTrackView:
    return {
        "km": list(restriction.zone) if restriction.zone else None,
        "caution_signals": restriction.signals_stand,
        "boards": restriction.boards_stand,
        "told": list(restriction.told),
    }


def describe_section(layout: Layout, line: LineState, section: str) -> SectionView:
    """Return a section as plain data, which depends only on accepted entries."""
    state = line.sections[section]
    return {
        "stopped": state.stop is not None,
        "stop": _stop_view(state.stop) if state.stop else None,
        "bad_track": _bad_track_view(state.restriction) if state.restriction else None,
        "authorities": [
            {
                "kind": each.kind.value,
                "track": each.track,
                "post": each.post,
                "train": each.train or None,
                "lever": each.lever or None,
            }
            for each in authorities.standing(layout, line, section)
        ],
        "due": [
            {"post": step.post, "op": step.op, "train": step.train or None, **step.fields}
            for step in steps_due(layout, line, section)
            if step.turn is Turn.DUE
        ],
        **system_of(layout, section).view(layout.sections[section], state),
    }


def describe_post(layout: Layout, line: LineState, post: str) -> dict[str, Any]:
    state = line.posts[post]
    frame = guidance.describe(layout.posts[post].levers, state)
    holder = state.on_duty
    return {"on_duty": holder and holder.name, "on_duty_id": holder and holder.id, **frame}


def due_for_works(layout: Layout, line: LineState, post: str, works: Works) -> list[Due]:
    """Return the signaller's next steps."""
    proposed = guidance.due_for_works(layout, post, line.posts[post], works)
    return [due for due in proposed if is_in_turn(layout, line, trial("", due))]
