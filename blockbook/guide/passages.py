"""Runs one train through the rules, so that the guide shows the steps that a desk will show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from blockbook.diagram.section_drawing import Drawing, draw
from blockbook.text.wording import spoken
from interlock import (
    Due,
    Event,
    Layout,
    LineState,
    Turn,
    at_rest,
    decide,
    describe_section,
    evolve,
    read_layout,
    steps_due,
)
from interlock.engine.catalogue import declaration_for
from interlock.engine.turns import trial
from interlock.model.words import say
from interlock.systems import SYSTEMS

TRAIN, SECTION, SENDER, RECEIVER = "3014", "section", "sender", "receiver"
POSTS = [{"id": SENDER, "name": "Heidebeek"}, {"id": RECEIVER, "name": "Molenveld"}]
MOST_STEPS = 40


@dataclass(frozen=True)
class Press:
    post: str
    by_sender: bool
    letter: str
    label: str


@dataclass(frozen=True)
class Scene:
    """A drawing of the section, and the presses made while it looks like that."""

    drawing: Drawing
    presses: list[Press]


@dataclass(frozen=True)
class Passage:
    system: str
    title: str
    scenes: list[Scene]


def _steps(layout: Layout) -> Iterator[tuple[Due, LineState]]:
    """Yield each step of one train's passage, with the state after it."""
    state, has_run = at_rest(layout), False
    for _count in range(MOST_STEPS):
        steps = steps_due(layout, state, SECTION)
        waiting = [due for due in steps if due.turn is Turn.DUE]
        if not waiting and not has_run:
            waiting = [due for due in steps if due.turn is Turn.OPEN and due.post == SENDER]
        if not waiting:
            return
        due = replace(waiting[0], train=TRAIN)
        event = decide(layout, state, trial(SECTION, due))
        assert isinstance(event, Event), "a step that is due is accepted"
        state = evolve(layout, state, event)
        has_run = has_run or declaration_for(layout, due.op, SECTION).movement
        yield due, state


def passage(system: str) -> Passage:
    section = {"id": SECTION, "system": system, "posts": [SENDER, RECEIVER]}
    layout = read_layout({"posts": POSTS, "sections": [section]})
    scenes: list[Scene] = []
    for due, state in _steps(layout):
        view = describe_section(layout, state, SECTION)
        drawing = draw(layout, layout.sections[SECTION], view, "")
        if not scenes or scenes[-1].drawing != drawing:
            scenes.append(Scene(drawing, []))
        step = declaration_for(layout, due.op, SECTION)
        label = spoken(due.label or say(step.label))
        post = layout.posts[due.post].name
        scenes[-1].presses.append(Press(post, due.post == SENDER, step.letter, label))
    return Passage(system, _(SYSTEMS[system].label), scenes)
