"""Asks JMRI or Tellurian's clock for the time. It only ever sends GET, and uses no database."""

from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from http.client import HTTPException
from urllib.parse import quote

from django.utils import timezone

from blockbook.hall_clocks.addresses import ClockTarget, target_of
from blockbook.hall_clocks.models import FollowedClock, Source, Trouble
from blockbook.hall_clocks.readings import Reading, read_jmri, read_names, read_tellurian
from blockbook.webhooks import client
from blockbook.webhooks.targets import BadTarget, ForbiddenAddress

SECONDS_TO_ANSWER = 3.0
LONGEST_ANSWER = 16_384


@dataclass(frozen=True)
class Answer:
    at: datetime
    reading: Reading | None = None
    trouble: str = ""
    names: tuple[str, ...] = ()


def _get(target: ClockTarget, usual_path: str) -> bytes:
    """A URL without a path gets the program's usual one."""
    target = replace(target, path=usual_path) if target.path == "/" else target
    return client.get(target, SECONDS_TO_ANSWER, LONGEST_ANSWER) or b""


def _ask(clock: FollowedClock, zone: tzinfo) -> Answer:
    target, name = target_of(clock.url, clock.hall_network), clock.name
    if clock.source == Source.JMRI:
        reading = read_jmri(_get(target, "/json/time"), zone)
    else:
        if target.path == "/" and not name:
            if not (names := read_names(_get(target, "/api/clocks/available"))):
                return Answer(timezone.now(), trouble=Trouble.UNREADABLE)
            if len(names) > 1:
                return Answer(timezone.now(), trouble=Trouble.NAMELESS, names=tuple(names))
            name = names[0]
        reading = read_tellurian(_get(target, f"/api/clocks/{quote(name, safe='')}/Time"))
    if reading is None:
        return Answer(timezone.now(), trouble=Trouble.UNREADABLE)
    return Answer(timezone.now(), replace(reading, name=name))


def poll(clock: FollowedClock, zone: tzinfo) -> Answer:
    try:
        return _ask(clock, zone)
    except ForbiddenAddress:
        return Answer(timezone.now(), trouble=Trouble.FORBIDDEN)
    except (BadTarget, OSError, HTTPException, ValueError):
        return Answer(timezone.now(), trouble=Trouble.UNREACHABLE)
