"""Lists every operation and where it applies."""

from functools import cache
from typing import Any

from interlock.model.layout import Layout
from interlock.model.rulebook import Step
from interlock.model.system import System
from interlock.post import closures, detonators, duty, remarks
from interlock.post.countersignatures import COUNTERSIGN
from interlock.post.day_end import CLOSE_DAY
from interlock.post.frame.answers import REPLY_MESSAGE
from interlock.post.frame.authorisations import AUTHORISE
from interlock.post.frame.levers import MOVE_LEVER
from interlock.post.frame.messages import SEND_MESSAGE
from interlock.post.frame.works import ACKNOWLEDGE_WORKS, CLOSE_WORKS, OPEN_WORKS, SAFETY_NOTICE
from interlock.post.orders import ISSUE_ORDER, WITHDRAW_ORDER
from interlock.post.renumbering import RENUMBER
from interlock.section import bad_track
from interlock.systems import SYSTEMS

FRAME_STEPS = (
    *(MOVE_LEVER, OPEN_WORKS, ACKNOWLEDGE_WORKS, AUTHORISE, CLOSE_WORKS, SAFETY_NOTICE),
    *(SEND_MESSAGE, REPLY_MESSAGE),
)
POST_STEPS: dict[str, Step[Any]] = {
    step.op: step
    for step in (remarks.REMARK, remarks.CORRECTION, *duty.STEPS, *FRAME_STEPS, ISSUE_ORDER)
} | {step.op: step for step in (WITHDRAW_ORDER, *detonators.STEPS, CLOSE_DAY, COUNTERSIGN)}
"""These apply to a post under any block system."""
SECTION_STEPS: dict[str, Step[Any]] = {
    step.op: step for step in (RENUMBER, *closures.STEPS, *bad_track.STEPS)
}
"""These apply to a section under any block system."""


@cache
def declarations() -> dict[str, tuple[Step[Any], ...]]:
    """Map each operation's name to its declarations in all systems."""
    found: dict[str, tuple[Step[Any], ...]] = {}
    for step in (
        *(s for system in SYSTEMS.values() for s in system.steps),
        *SECTION_STEPS.values(),
        *POST_STEPS.values(),
    ):
        found[step.op] = (*found.get(step.op, ()), step)
    return found


def system_of(layout: Layout, section: str) -> System[Any]:
    return SYSTEMS[layout.sections[section].system]


def step_for(layout: Layout, op: str, section: str) -> Step[Any] | None:
    """Return the step, or None if the section's system lacks it."""
    return POST_STEPS.get(op) or SECTION_STEPS.get(op) or system_of(layout, section).by_op.get(op)


def declaration_for(layout: Layout, op: str, section: str) -> Step[Any]:
    """Return the step, or else another system's, so that its fields and label are known."""
    return step_for(layout, op, section) or declarations()[op][0]
