"""The line's clock is the only source of time for the rules."""

from datetime import UTC, datetime

from django.utils import timezone

from blockbook.lines.models import Line


def line_clock(line: Line) -> datetime:
    """Returns the time on the line's clock, in the line's time zone."""
    now = timezone.now()
    if line.clock_showed and line.clock_set_at:
        now = line.clock_showed.astimezone(UTC) + (now - line.clock_set_at) * running_rate(line)
    return now.astimezone(line.layout.zone)


def running_rate(line: Line) -> float:
    return 0 if line.clock_paused else line.clock_rate
