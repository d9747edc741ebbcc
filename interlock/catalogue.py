"""Every operation that the rules know, and where each applies."""

from functools import cache
from typing import Any

from interlock import duty, remarks
from interlock.layout import Layout
from interlock.rulebook import Step, System
from interlock.systems import SYSTEMS

POST_STEPS: dict[str, Step[Any]] = {
    step.op: step for step in (remarks.REMARK, remarks.CORRECTION, *duty.STEPS)
}
"""The operations that concern a post, whatever its sections' systems."""


@cache
def declarations() -> dict[str, tuple[Step[Any], ...]]:
    """Each operation's name, with its declaration in every system that has it."""
    found: dict[str, tuple[Step[Any], ...]] = {}
    for step in (*(s for system in SYSTEMS.values() for s in system.steps), *POST_STEPS.values()):
        found[step.op] = (*found.get(step.op, ()), step)
    return found


def system_of(layout: Layout, section: str) -> System[Any]:
    return SYSTEMS[layout.sections[section].system]


def step_for(layout: Layout, op: str, section: str) -> Step[Any] | None:
    """The declaration that holds here, or none if the section's system lacks the operation."""
    return POST_STEPS.get(op) or system_of(layout, section).by_op.get(op)


def declaration_for(layout: Layout, op: str, section: str) -> Step[Any]:
    """As `step_for`, but another system's where this one has none: for its fields and label."""
    return step_for(layout, op, section) or declarations()[op][0]
