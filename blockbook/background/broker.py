"""Asks Redis directly for what Celery does not tell."""

import json
from typing import TYPE_CHECKING, Any

from django.conf import settings

if TYPE_CHECKING:
    from redis import Redis

QUEUE = "blockbook"
JOB_HEADER = "blockbook_job"
LONGEST_QUEUE = 100
"""Only an earlier release's tasks can fill it this far, because they lack the header."""
SECONDS = 1


def client() -> "Redis":
    import redis  # It is slow to load, and most installations have no Redis.

    return redis.Redis.from_url(
        settings.REDIS_URL, socket_connect_timeout=SECONDS, socket_timeout=SECONDS
    )


def has_room_for(name: str) -> bool:
    """One waiting run of a job is enough, because it will find all the pending work."""
    with client() as redis:
        waiting: Any = redis.lrange(QUEUE, 0, LONGEST_QUEUE - 1)
    jobs = (json.loads(message)["headers"].get(JOB_HEADER) for message in waiting)
    return len(waiting) < LONGEST_QUEUE and name not in jobs
