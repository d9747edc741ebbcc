"""The line's clock. Everything that the rules know of time comes from here."""

from datetime import datetime

from django.utils import timezone

from blockbook.lines.models import Line


def line_clock(line: Line) -> datetime:
    """What the line's clock shows, in the line's time zone."""
    return timezone.now().astimezone(line.layout.zone)
