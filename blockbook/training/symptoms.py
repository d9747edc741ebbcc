"""Applies staged faults to what a trainee's desk shows and does."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, timedelta
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training.mishaps import BELL, CLOCK, TABLE, TELEPHONE, Stage, current, stranded
from blockbook.training.models import Mishap
from interlock.engine.catalogue import step_for
from interlock.model.rulebook import Meaning

Requests = list[dict[str, Any]]

WIRES = {
    BELL: gettext_noop("The bell did not sound for the last call."),
    TELEPHONE: gettext_noop("The telephone is dead."),
}


class Jammed(Exception):
    """A staged fault blocks the step. The message says what the trainee feels."""


@dataclass
class Symptoms:
    windows: dict[str, str]
    felt: list[str] = field(default_factory=list)
    bell_is_dead: bool = False


def symptoms(
    mishaps: Sequence[Mishap], post: str, section: str, windows: dict[str, str]
) -> Symptoms:
    found = Symptoms(dict(windows))
    for mishap in mishaps:
        if (mishap.post, mishap.section) != (post, section):
            continue
        # This applies while armed too, since the page must know before the call comes.
        found.bell_is_dead |= mishap.kind == BELL
        if mishap.stage != Stage.SHOWING:
            continue
        if (symptom := TABLE.get(mishap.kind)) and symptom.shows:
            found.windows[symptom.part] = symptom.shows
        else:
            found.felt.append(_(symptom.felt if symptom else WIRES[mishap.kind]))
    return found


def clock_error(mishaps: Sequence[Mishap], post: str) -> timedelta:
    return timedelta(minutes=sum(m.minutes for m in mishaps if (m.kind, m.post) == (CLOCK, post)))


def _moves_on(line: Line, failed: Mishap, request: dict[str, Any]) -> bool:
    """Tell whether the request reports the failed train at a post that it cannot have reached."""
    step = step_for(line.layout, str(request.get("op")), failed.section)
    named = str(request.get("train") or failed.train).strip().upper()
    return bool(step and step.means in (Meaning.PASSES, Meaning.LEAVES) and named == failed.train)


def as_worked(line: Line, post: str, section: str, requests: Requests) -> Requests:
    """Apply staged faults to a desk's requests. Raise `Jammed` if the first is blocked."""
    mishaps = current(line)
    for failed in stranded(mishaps, section):
        if any(_moves_on(line, failed, request) for request in requests):
            words = _("Train %(train)s is not in sight. It still stands in the section.")
            raise Jammed(words % {"train": failed.train})
    for mishap in mishaps:
        symptom = TABLE.get(mishap.kind)
        if (mishap.post, mishap.section) == (post, section) and symptom and (op := symptom.jams):
            ops = [request.get("op") for request in requests]
            if ops[0] == op and mishap.stage == Stage.SHOWING:
                raise Jammed(_(symptom.felt))
            if op in ops[1:]:
                # Stop before this step, or a multi-step press would skip past the fault.
                requests = requests[: ops.index(op, 1)]
    if error := clock_error(mishaps, post):
        shown = (line_clock(line).astimezone(UTC) + error).isoformat(timespec="seconds")
        requests = [request | {"time": request.get("time") or shown} for request in requests]
    return requests
