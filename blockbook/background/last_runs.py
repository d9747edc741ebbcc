"""Remembers when each job last ran to its end, without ever comparing two machines' clocks.

A worker notes its runs in Redis, by Redis's clock. A server turns them into ages, and keeps them
by its own monotonic clock, so that they go on ageing while Redis is away.
"""

from contextlib import suppress
from time import monotonic
from typing import Any

from django.conf import settings

from blockbook.background import broker

KEY = "blockbook:last-runs"

_ran: dict[str, float] = {}


def note(name: str) -> None:
    _ran[name] = monotonic()
    if settings.REDIS_URL:
        from redis import RedisError

        with suppress(RedisError), broker.client() as redis:
            redis.hset(KEY, name, str(_seconds(redis.time())))


def _seconds(time: Any) -> float:
    return float(time[0] + time[1] / 1e6)


def ages() -> dict[str, float]:
    """Returns the seconds since each job's last run, for those that are known to have run."""
    if settings.REDIS_URL:
        from redis import RedisError

        with suppress(RedisError, ValueError), broker.client() as redis:
            runs, now = redis.pipeline().hgetall(KEY).time().execute()
            for name, at in runs.items():
                _ran[name.decode()] = monotonic() - max(0, _seconds(now) - float(at))
    return {name: monotonic() - at for name, at in _ran.copy().items()}
