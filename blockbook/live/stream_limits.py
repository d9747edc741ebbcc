"""How many streams may be open."""

import threading
from collections import Counter
from http import HTTPStatus

from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _

MOST_STREAMS = 800
"""With the requests beside them, they fit in the 1,024 open files that a process usually gets."""
MOST_FOR_A_CALLER = 300


class Places:
    """Taken by a view on its thread, and given back on the loop."""

    def __init__(self) -> None:
        self.taken: Counter[str] = Counter()
        self.lock = threading.Lock()

    def take(self, caller: str) -> HttpResponse | None:
        """The refusal, if there is no place."""
        with self.lock:
            if self.taken[caller] >= MOST_FOR_A_CALLER:
                detail = _("You have %(most)d streams open, which is the most. Close one first.")
                return _refusal(429, detail % {"most": MOST_FOR_A_CALLER})
            if self.taken.total() >= MOST_STREAMS:
                detail = _("This server has %(most)d streams open, which is the most. Try later.")
                return _refusal(503, detail % {"most": MOST_STREAMS})
            self.taken[caller] += 1
        return None

    def give_back(self, caller: str) -> None:
        with self.lock:
            self.taken[caller] -= 1
            if not self.taken[caller]:
                del self.taken[caller]


def _refusal(status: int, detail: str) -> HttpResponse:
    problem = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    return JsonResponse(
        problem | {"code": "too_many_streams", "detail": detail},
        status=status,
        content_type="application/problem+json",
        headers={"Retry-After": "5"},
    )
