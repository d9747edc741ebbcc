"""The rules with something changed, and a quick search for what that breaks."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from interlock.engine.catalogue import FRAME_STEPS, POST_STEPS, SECTION_STEPS, declarations
from interlock.post import authorities
from interlock.proof import explore
from interlock.proof.attempts import attempts
from interlock.proof.cases import PIECES
from interlock.systems import SYSTEMS

FRAME = "frame"
"""In place of a system's name, for the steps of the lever frame."""
SECTION = "section"
"""In place of a system's name, for the steps that every section has."""
SHARED = {FRAME: POST_STEPS, SECTION: SECTION_STEPS}
GUARDS = [
    (system.name, step.op, guard.code)
    for system in SYSTEMS.values()
    for step in system.steps
    for guard in step.guards
] + [(FRAME, step.op, guard.code) for step in FRAME_STEPS for guard in step.guards]


def _patched(system, op, changes):
    if steps := SHARED.get(system):
        return patch.dict(steps, {op: steps[op].but(**changes)})
    steps = tuple(s.but(**changes) if s.op == op else s for s in SYSTEMS[system].steps)
    # A new `System`, because the old one remembers its steps in `by_op`.
    return patch.dict(SYSTEMS, {system: replace(SYSTEMS[system], steps=steps)})


@contextmanager
def changed(system, op, **changes):
    with _patched(system, op, changes):
        declarations.cache_clear()
        try:
            yield
        finally:
            declarations.cache_clear()


def without_guard(system, op, code):
    guards = (SHARED.get(system) or SYSTEMS[system].by_op)[op].guards
    assert code in {guard.code for guard in guards}
    return changed(system, op, guards=tuple(guard for guard in guards if guard.code != code))


def without_shared_guard(code):
    """Take out one of the guards that the engine asks for every block system."""
    kept = tuple(guard for guard in authorities.GUARDS if guard.code != code)
    assert len(kept) < len(authorities.GUARDS)
    return patch.object(authorities, "GUARDS", kept)


def narrowed(case, *alarms):
    """Explore with no stops and fault reports but those that contain one of `alarms`.

    A counter-example found so is one of the full proof too: its steps are all tried there, and no
    way back to rest may use what is left out here.
    """
    kept = (a for a in attempts(case) if not a.is_alarm or any(w in a.words for w in alarms))
    return explore(case, only=kept)


def cases_of(system):
    def subject(case):
        return FRAME if case.requests else case.layout.sections["s"].system

    # The shortest first.
    return [case for case in reversed(PIECES.values()) if subject(case) == system]


QUICK_LOOKS = ((), ("p1 stop_traffic reason=other",), ("part=receiver", "part=signal_lock"))


def counter_example(system):
    for alarms in [()] if system == FRAME else QUICK_LOOKS:
        for case in cases_of(system):
            if found := narrowed(case, *alarms).counter_example:
                return found
    return None
