"""What a trainee's desk shows and does differently, for what has been sprung on its post."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, timedelta
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training.mishaps import BELL, CLOCK, TABLE, TELEPHONE, Stage, current
from blockbook.training.models import Mishap

Requests = list[dict[str, Any]]

_LEVER_LOCKED = gettext_noop("The lever of the block signal is locked, and will not move.")
FELT = {
    BELL: gettext_noop("The bell did not sound for the last call."),
    TELEPHONE: gettext_noop("The telephone is dead."),
    "406": _LEVER_LOCKED,
}
"""Where there is no window to show it."""
JAMS = {
    "419 b": ("open_block_signal", _LEVER_LOCKED),
    "422 b": ("trip_release", gettext_noop("The release does not trip.")),
}
"""The step that the faulty instrument would not let a signaller take."""


class Jammed(Exception):
    """Its text says what the trainee feels."""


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
        # Also while armed: the page must know before the call comes.
        found.bell_is_dead |= mishap.kind == BELL
        if mishap.stage != Stage.SHOWING:
            continue
        if mishap.kind in FELT:
            found.felt.append(_(FELT[mishap.kind]))
        elif colour := TABLE[mishap.kind].shows:
            found.windows[TABLE[mishap.kind].part] = colour.value
    return found


def clock_error(mishaps: Sequence[Mishap], post: str) -> timedelta:
    return timedelta(minutes=sum(m.minutes for m in mishaps if (m.kind, m.post) == (CLOCK, post)))


def as_worked(line: Line, post: str, section: str, requests: Requests) -> Requests:
    """What comes of a press at this desk. Raises `Jammed` if nothing does."""
    mishaps = current(line)
    for mishap in mishaps:
        if (mishap.post, mishap.section) == (post, section) and mishap.kind in JAMS:
            op, words = JAMS[mishap.kind]
            ops = [request.get("op") for request in requests]
            if ops[0] == op and mishap.stage == Stage.SHOWING:
                raise Jammed(_(words))
            if op in ops[1:]:
                # Steps in one go would run through the fault's moment.
                requests = requests[: ops.index(op, 1)]
    if error := clock_error(mishaps, post):
        shown = (line_clock(line).astimezone(UTC) + error).isoformat(timespec="seconds")
        requests = [request | {"time": request.get("time") or shown} for request in requests]
    return requests
