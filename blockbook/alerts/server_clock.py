"""Compares the server's clock with an NTP server's. It reports, and never sets the clock."""

import logging
from functools import partial
from urllib.parse import urlsplit

import ntplib
from django.conf import settings

from blockbook.alerts.kinds import SERVER_CLOCK
from blockbook.alerts.watchdog_alerts import sync_alerts
from blockbook.background.jobs import for_each
from blockbook.lines.models import Line
from interlock.model.operation import Alert
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

logger = logging.getLogger(__name__)

UNSYNCHRONISED = 3


def seconds_off() -> float | None:
    """Returns None if the time server gives no usable answer."""
    server = urlsplit(f"//{settings.NTP_SERVER}")
    try:
        answer = ntplib.NTPClient().request(server.hostname, 4, server.port or 123, timeout=3)
    except (ntplib.NTPException, OSError, ValueError) as error:
        logger.warning("No time from the NTP server: %s", error)
        return None
    # Stratum 0 is a refusal to serve, and its time means nothing.
    return None if answer.leap == UNSYNCHRONISED or not answer.stratum else abs(answer.offset)


def check() -> None:
    if not settings.NTP_SERVER or (off := seconds_off()) is None:
        return
    says = say(
        _("The server's clock is {seconds} seconds off the time server's."), seconds=round(off)
    )
    cause = Alert(SERVER_CLOCK, "", "", says)

    def causes(line: Line) -> list[Alert]:
        return [cause] if off > line.layout.limits.clock_seconds else []

    sync = partial(sync_alerts, kinds=[SERVER_CLOCK], causes=causes)
    for_each(Line.objects.in_use(), "Checking the server's clock", sync)
