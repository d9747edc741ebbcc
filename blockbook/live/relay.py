"""Tells the other processes over Redis that a line has changed, so that they look at once.

Only the line's id travels. What is lost is found by the next poll, so nothing is kept or repeated.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.conf import settings

if TYPE_CHECKING:
    from redis import Redis

logger = logging.getLogger(__name__)

CHANNEL = "blockbook.committed"
SILENCE_SECONDS = 2.0
RETRY_SECONDS = 1.0
GATHER_SECONDS = 0.01
"""This pause merges a burst of commits into one message, which leaves the processor to entries."""


def _connect() -> "Redis":
    # The import is late because it is slow, and most installations have no Redis.
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return Redis.from_url(
        settings.REDIS_URL,
        protocol=2,
        socket_connect_timeout=SILENCE_SECONDS,
        socket_timeout=SILENCE_SECONDS,
        retry=Retry(NoBackoff(), 0),
    )


class Relay:
    def __init__(self) -> None:
        self.sender = secrets.token_hex(8)
        self.unpublished: set[str] = set()
        self.news = threading.Event()
        self.threads: dict[str, threading.Thread] = {}
        self.starting = threading.Lock()
        self.failing: set[str] = set()

    def publish(self, line_id: str, **kwargs: Any) -> None:
        """Runs on the thread that made the entry, so it must never block."""
        if settings.REDIS_URL:
            self.unpublished.add(line_id)
            self.news.set()
            self._ensure_thread("publish", self._publish)

    def listen(self, heard: Callable[[str], None]) -> None:
        if settings.REDIS_URL:
            self._ensure_thread("subscribe", lambda redis: self._subscribe(redis, heard))

    def _ensure_thread(self, action: str, work: Callable[["Redis"], None]) -> None:
        def retry_forever() -> None:
            while settings.REDIS_URL:
                try:
                    with _connect() as redis:
                        work(redis)
                except Exception as error:  # Whatever it is, the thread must outlive it.
                    if action not in self.failing:
                        logger.warning("Cannot %s on Redis, so streams poll: %s", action, error)
                    self.failing.add(action)
                time.sleep(RETRY_SECONDS)

        with self.starting:
            # A thread does not survive a fork, which is how Celery starts its workers.
            if action not in self.threads or not self.threads[action].is_alive():
                self.threads[action] = threading.Thread(
                    target=retry_forever, name=action, daemon=True
                )
                self.threads[action].start()

    def _publish(self, redis: "Redis") -> None:
        while True:
            self.news.clear()
            while self.unpublished:
                redis.publish(CHANNEL, f"{self.sender} {self.unpublished.pop()}")
                self.failing.discard("publish")
            time.sleep(GATHER_SECONDS)
            self.news.wait()

    def _subscribe(self, redis: "Redis", heard: Callable[[str], None]) -> None:
        with redis.pubsub() as channel:
            channel.subscribe(CHANNEL)
            pinged = False
            while True:
                if message := channel.get_message(timeout=SILENCE_SECONDS):
                    self.failing.discard("subscribe")
                    if message["type"] == "message":
                        sender, _, line_id = message["data"].decode(errors="replace").partition(" ")
                        if sender != self.sender:
                            heard(line_id)
                elif pinged:
                    raise TimeoutError("it does not answer")
                else:
                    # A connection can look open long after the other end has gone.
                    channel.ping()
                pinged = not message


relay = Relay()
