"""Limits how often a caller may send requests. Each process counts in its own memory.

The limiter learns from Django's responses whether credentials are valid, which costs no query.
Until they have opened a line they count against their address, so making up new ones gains nothing.
The limiter grants no access: Django still checks every request.
"""

import hashlib
import re
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from urllib.parse import parse_qsl

from django.conf import settings
from django.http import parse_cookie

from blockbook.live.streams import Message
from blockbook.server.operation_routes import line_of_operation
from interlock.section.stops import STOP_TRAFFIC


@dataclass(frozen=True)
class Rate:
    name: str
    burst: int
    per_second: float


CALLER = Rate("caller", 10_000, 2000)
ADDRESS = Rate("address", 1000, 100)
COSTLY = Rate("costly", 60, 1)
FAILURES = Rate("failures", 60, 1)
WRONG_CODES = Rate("wrong codes", 60, 1)

CACHE_SIZE = 20_000
SMALL_BODY = 64 * 1024

_SIGNED_IN_ONLY = ("/lines/", "/api/v1/lines/")
_AUTHORISED = (200, 201, 204, 409)
_COSTLY = (
    "/figures/",
    "/export/",
    "/schema/",
    "/qr-codes/",
    "/timetable/sample/",
    "/report/",
    "/register/",
)
_COSTLY_TO_POST = ("/timetable/", "/proposals/line/", "/password/")
_FILE_TYPES = re.compile(rb"pdf|csv|sheet|text/\*", re.IGNORECASE)
_SIGN_IN = "/sign-in/"
_JOIN = re.compile("/join/[^/]+/")


class RequestInfo:
    """Holds what the limits need to know from a request's path and headers."""

    def __init__(self, scope: Message) -> None:
        self.headers: dict[bytes, bytes] = dict(scope["headers"])
        self.path: str = scope["path"]
        self.query: bytes = scope.get("query_string", b"")
        self.address: str = (scope.get("client") or [""])[0]
        self.posts = scope.get("method") == "POST"
        self.length = int(self.headers.get(b"content-length", 0))
        self.is_operation = line_of_operation(self.path) is not None
        self.signs_in = self.posts and self.path == _SIGN_IN
        self.tries_code = bool(_JOIN.fullmatch(self.path))
        secret = self.headers.get(b"authorization", b"")
        self.has_token = self.path.startswith("/api/") and secret[:7].lower() == b"bearer "
        if not self.has_token:
            cookies = parse_cookie(self.headers.get(b"cookie", b"").decode("latin-1"))
            secret = cookies.get(settings.SESSION_COOKIE_NAME, "").encode()
        # A digest is short however long the header is, and keeps the secret out of memory.
        self.credentials = secret and hashlib.sha256(secret).digest()

    @property
    def is_costly(self) -> bool:
        if self.is_operation:
            return False
        if self.path.endswith(_COSTLY) or self.length > SMALL_BODY:
            return True
        if self.posts:
            return self.path.endswith(_COSTLY_TO_POST)
        if "/books/" not in self.path and not self.path.endswith("/faults/"):
            return False
        asked = dict(parse_qsl(self.query.decode("latin-1"))).get("format", "json")
        return asked != "json" or bool(_FILE_TYPES.search(self.headers.get(b"accept", b"")))

    def may_stop_traffic(self, body: bytes) -> bool:
        """Looks only for the word, because a false match merely escapes the rate limit."""
        word = STOP_TRAFFIC.op.encode()
        return self.is_operation and (word in body or word in self.query)


class BoundedCache(OrderedDict[Hashable, float]):
    def put(self, key: Hashable, value: float) -> None:
        self[key] = value
        self.move_to_end(key)
        if len(self) > CACHE_SIZE:
            self.popitem(last=False)


class RateLimiter:
    """Only the event loop uses it, so it needs no lock."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.clock = clock
        self.known = BoundedCache()
        # This holds the time at which each allowance is full again (generic cell rate algorithm).
        self.refilled_at = BoundedCache()

    def knows(self, request: RequestInfo) -> bool:
        return request.credentials in self.known

    def admit(self, request: RequestInfo) -> float:
        """Counts the request and returns 0, or returns the seconds that it must wait."""
        known = self.knows(request)
        if known and request.is_operation:
            return 0
        who = request.credentials if known else request.address
        rates = [CALLER if known else ADDRESS, *([COSTLY] if request.is_costly else [])]
        waits = [self._wait(rate, who) for rate in rates]
        if request.signs_in or (request.has_token and not known):
            waits.append(self._wait(FAILURES, request.address))
        if request.tries_code:
            waits.append(self._wait(WRONG_CODES, request.address))
        if wait := max(waits):
            return wait
        for rate in rates:
            self._count(rate, who)
        # Hashing a password is slow, so an attempt counts as failed until it has succeeded.
        if request.signs_in:
            self._count(FAILURES, request.address)
        # A join code also counts until it proves right, so that guessing in parallel gains nothing.
        if request.tries_code:
            self._count(WRONG_CODES, request.address)
        return 0

    def learn(self, request: RequestInfo, answer: Message) -> None:
        status = answer["status"]
        if request.signs_in:
            if status == 302:
                self._count(FAILURES, request.address, -1)
        elif request.tries_code:
            if status != 404:
                self._count(WRONG_CODES, request.address, -1)
        elif status == 401 or (status == 302 and _leads_to_sign_in(answer)):
            self.known.pop(request.credentials, None)
            if request.has_token:
                self._count(FAILURES, request.address)
        elif (
            status in _AUTHORISED
            and request.credentials
            and request.path.startswith(_SIGNED_IN_ONLY)
        ):
            self.known.put(request.credentials, 0)

    def _wait(self, rate: Rate, who: Hashable) -> float:
        debt = self.refilled_at.get((rate.name, who), 0) - self.clock()
        # The half keeps rounding from deciding about the last request of an allowance.
        return max(0, debt - (rate.burst - 0.5) / rate.per_second)

    def _count(self, rate: Rate, who: Hashable, requests: int = 1) -> None:
        key, now = (rate.name, who), self.clock()
        debt = max(0, self.refilled_at.get(key, 0) - now) + requests / rate.per_second
        self.refilled_at.put(key, now + min(debt, rate.burst / rate.per_second))


def _leads_to_sign_in(answer: Message) -> bool:
    return bool(dict(answer["headers"]).get(b"location", b"").startswith(_SIGN_IN.encode()))
