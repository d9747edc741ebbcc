"""What an accepted operation means for trains and registers, looked up in the declarations.

Nothing of this is stored in an entry, so the entries of earlier releases have it too.
"""

from typing import NamedTuple

from interlock.engine.catalogue import declarations, step_for
from interlock.model.layout import Layout
from interlock.model.operation import Cited, Event, Operation
from interlock.model.rulebook import Meaning
from interlock.model.system import RegisterStep
from interlock.systems import SYSTEMS

_BY_THE_RECEIVER = (Meaning.ACCEPTS, Meaning.REFUSES, Meaning.WITHDRAWS, Meaning.LEAVES)


class TrainEvent(NamedTuple):
    meaning: Meaning
    post: str
    towards: str
    """The train runs towards this end. It is empty for one that comes out of a closed track."""


def operations_meaning(*meanings: Meaning) -> list[str]:
    """List the operations that have one of these meanings in some block system."""
    return [op for op, steps in declarations().items() if any(s.means in meanings for s in steps)]


def operations_for_presuming(*meanings: Meaning) -> list[str]:
    """List such operations only of the systems under which an entry may go unreported."""
    steps = (step for system in SYSTEMS.values() if system.leaves_out for step in system.steps)
    return [step.op for step in steps if step.means in meanings]


def omits(layout: Layout, section: str, meaning: Meaning) -> bool:
    """Tell whether a usual passage through the section has no step with this meaning."""
    ground = layout.sections.get(section)
    return ground is not None and SYSTEMS[ground.system].omits(ground, meaning)


def letter_of(layout: Layout, op: str, section: str) -> str:
    step = step_for(layout, op, section) if section in layout.sections else None
    return step.letter if step else ""


def train_event(layout: Layout, operation: Operation) -> TrainEvent | None:
    """`layout` must be the one that held when the operation was accepted."""
    section, post = layout.sections.get(operation.section), operation.post
    step = section and step_for(layout, operation.op, section.id)
    if not (section and step and (meaning := step.meaning_of(section, operation))):
        return None
    if meaning is Meaning.ADMITS:
        start = operation.fields.get("enters_at", post)
        return TrainEvent(
            meaning, start, section.heading(start, operation.fields.get("towards", ""))
        )
    if step.means is Meaning.EMERGES:
        return TrainEvent(meaning, post, "")
    usual = post if step.means in _BY_THE_RECEIVER else section.far_end(post)
    return TrainEvent(meaning, post, operation.fields.get("towards", usual))


def cite(layout: Layout, event: Event, accepted: bool) -> Cited:
    """Describe an earlier entry for the rules. `layout` is the one that held then."""
    operation = event.operation
    meaning = found.meaning if (found := train_event(layout, operation)) else ""
    took_off = meaning is Meaning.LEAVES or "wiped" in event.facts
    train = operation.train or ", ".join(event.facts.get("wiped", ()))
    place = operation.post, operation.time
    return Cited(*place, accepted, event.books, meaning, took_off, operation.op, train)


def register_step(event: Event) -> RegisterStep | None:
    """This takes no layout, because `verify` must get by when the stored description is damaged."""
    if "seal" in event.facts:
        return RegisterStep("closing", ("",), opens=True, part=event.facts["seal"])
    systems = (system for system in SYSTEMS.values() if event.operation.op in system.by_op)
    return next((step for system in systems if (step := system.register_step(event))), None)
