"""The line's clock is the only source of time for the rules."""

from datetime import UTC, datetime, timedelta

from django.utils import timezone

from blockbook.lines.models import Line

BRISK = 12
"""Above this rate, a minute on the line is too short for a person to read, type or answer."""


def line_clock(line: Line, at: datetime | None = None) -> datetime:
    """Returns the time on the line's clock, in the line's time zone, now or at a real time."""
    now = at or timezone.now()
    if line.clock_showed and line.clock_set_at:
        run = max(now - line.clock_set_at, timedelta(0))
        now = line.clock_showed.astimezone(UTC) + run * running_rate(line)
    return now.astimezone(line.layout.zone)


def standing_for(line: Line, now: datetime) -> timedelta:
    """A clock that is ahead of the hall's stands still until `clock_set_at`, in real time."""
    return max((line.clock_set_at or now) - now, timedelta(0))


def leeway(line: Line) -> float:
    """Limits on how quick people must be are multiplied by this, to last as long as at ×12."""
    return max(1, line.clock_rate / BRISK)


def running_rate(line: Line) -> float:
    return 0 if line.clock_paused else line.clock_rate
