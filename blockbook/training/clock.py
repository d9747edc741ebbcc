"""Sets, speeds up and pauses a training line's clock, which is kept only on the server."""

from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from interlock import Layout, Malformed, Role
from interlock.model.fields import Number
from interlock.model.words import gettext_noop, say

RATE = Number("rate", gettext_noop("Speed"), least=0.5, most=64)
REWOUND = timedelta(minutes=15)
"""Setting the clock back by less than this is a correction and does not restart the timetable."""
YEARS = (1901, 2200)
RATES = (0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 24, 64)
"""The instructor's page has a button for each of these."""

clock_set = Signal()
"""`set_clock` sends this with the `line`, which is still locked."""


def may_instruct(rights: Rights, layout: Layout) -> bool:
    return layout.training and bool({Role.ADMINISTRATOR, Role.SUPERVISOR} & rights.roles)


def must_instruct(rights: Rights, layout: Layout) -> None:
    if not layout.training:
        raise PermissionDenied(_("This can only be done on a training line."))
    if not may_instruct(rights, layout):
        raise PermissionDenied(_("Only a station master or an administrator instructs."))


def set_clock(
    line: Line,
    rights: Rights,
    *,
    time: datetime | None = None,
    rate: float | None = None,
    paused: bool | None = None,
) -> Line:
    """Change only the given settings. Setting the clock back restarts the timetable."""
    must_instruct(rights, line.layout)
    if time and not YEARS[0] <= time.year <= YEARS[1]:
        cause = gettext_noop("This must lie between {least} and {most}.")
        raise Malformed("time", say(cause, least=YEARS[0], most=YEARS[1]))
    with locked(line.pk) as line:
        shown = line_clock(line)
        if time and shown - time > REWOUND:
            line.rewound_at = line.seq
        line.clock_showed, line.clock_set_at = time or shown, timezone.now()
        line.clock_rate = line.clock_rate if rate is None else RATE.read(rate)
        line.clock_paused = line.clock_paused if paused is None else paused
        line.save()
        clock_set.send(Line, line=line)
        touch(line)
    return line


def set_by_hand(
    line: Line,
    rights: Rights,
    *,
    time: datetime | None = None,
    rate: float | None = None,
    paused: bool | None = None,
) -> Line:
    """Like `set_clock`, but refused while the hall's clock would undo it at its next reading."""
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        if Line.objects.filter(pk=line.pk, followed_clock__isnull=False).exists():
            cause = gettext_noop(
                "The line follows the hall's clock. Set that clock, or stop following it first."
            )
            raise Malformed("", say(cause))
        return set_clock(line, rights, time=time, rate=rate, paused=paused)
