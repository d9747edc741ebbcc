"""Limits how many streams may be open."""

import threading
from collections import Counter

from django.http import HttpResponse
from django.utils.translation import gettext as _

from blockbook.service.problems import problem_response

MOST_STREAMS = 800
"""This many streams, and the other requests, fit in the usual limit of 1,024 open files."""
MOST_FOR_A_CALLER = 300


class StreamSlots:
    """Counts open streams. It needs a lock, as views take slots and the event loop frees them."""

    def __init__(self) -> None:
        self.taken: Counter[str] = Counter()
        self.lock = threading.Lock()

    def take(self, caller: str) -> HttpResponse | None:
        """Takes a slot, or returns the error response if none is free."""
        with self.lock:
            if self.taken[caller] >= MOST_FOR_A_CALLER:
                detail = _("You have %(most)d streams open, which is the most. Close one first.")
                return _too_many(429, detail % {"most": MOST_FOR_A_CALLER})
            if self.taken.total() >= MOST_STREAMS:
                detail = _("This server has %(most)d streams open, which is the most. Try later.")
                return _too_many(503, detail % {"most": MOST_STREAMS})
            self.taken[caller] += 1
        return None

    def release(self, caller: str) -> None:
        with self.lock:
            self.taken[caller] -= 1
            if not self.taken[caller]:
                del self.taken[caller]


def _too_many(status: int, detail: str) -> HttpResponse:
    return problem_response(status, "too_many_streams", detail, retry_after=5)
