"""The words on the buttons that the guide speaks of, taken from the rules' declarations."""

from django.utils.translation import gettext

from interlock.engine.catalogue import declarations
from interlock.model.rulebook import Meaning
from interlock.systems import SYSTEMS

SIMPLEST_SYSTEM = "telephone"


def labels() -> dict[str, str]:
    """Map each operation, each meaning of a step, and `answers` to a button's words."""
    words = {op: steps[0].label for op, steps in declarations().items()}
    for step in reversed(SYSTEMS[SIMPLEST_SYSTEM].steps):
        if isinstance(step.means, Meaning):
            words[step.means.value] = step.label
        elif step.letter:
            words["answers"] = step.label
    return {name: gettext(label) for name, label in words.items()}
