"""What an accepted operation means for trains and registers, looked up in the declarations.

Nothing of this is stored in an entry, so the entries of earlier releases have it too.
"""

from typing import NamedTuple

from interlock.engine.catalogue import declarations, step_for
from interlock.model.layout import Layout
from interlock.model.operation import Event, Operation
from interlock.model.rulebook import MOVEMENTS, Meaning
from interlock.model.system import RegisterStep
from interlock.systems import SYSTEMS

_BY_THE_RECEIVER = (Meaning.ACCEPTS, Meaning.REFUSES, Meaning.LEAVES)


class TrainEvent(NamedTuple):
    meaning: Meaning
    towards: str
    """The train runs towards this end of the section."""


def operations_meaning(*meanings: Meaning) -> list[str]:
    """List the operations that have one of these meanings in some block system."""
    return [op for op, steps in declarations().items() if any(s.means in meanings for s in steps)]


def letter_of(layout: Layout, op: str, section: str) -> str:
    step = step_for(layout, op, section) if section in layout.sections else None
    return step.letter if step else ""


def train_event(layout: Layout, operation: Operation) -> TrainEvent | None:
    """`layout` must be the one that held when the operation was accepted."""
    section, post, given = layout.sections.get(operation.section), operation.post, operation.fields
    step = section and step_for(layout, operation.op, section.id)
    if not (section and step and (meaning := step.means)):
        return None
    if meaning is Meaning.RESETS:
        return TrainEvent(meaning, "") if given.get("reset") else None
    usual = post if meaning in _BY_THE_RECEIVER else section.far_end(post)
    towards = given.get("towards", usual)
    if meaning is Meaning.PASSES and post == towards:
        meaning = Meaning.LEAVES
    elif meaning is Meaning.PASSES and (post in section.ends or given.get("starts_here")):
        meaning = Meaning.ENTERS
    # A train that enters without its tail signal does go on record.
    if meaning in MOVEMENTS and meaning is not Meaning.ENTERS and given.get("complete") is False:
        meaning = Meaning.DIVIDES
    return TrainEvent(meaning, towards)


def register_step(event: Event) -> RegisterStep | None:
    """This takes no layout, because `verify` must get by when the stored description is damaged."""
    systems = (system for system in SYSTEMS.values() if event.operation.op in system.by_op)
    return next((step for system in systems if (step := system.register_step(event))), None)
