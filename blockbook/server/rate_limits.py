"""How often a caller may ask. It is counted in each process's memory, before Django is asked.

Whether credentials are good is learnt from Django's answers, which costs no query. Until they have
opened a line they count against their address, so making up new ones gains nothing. What is learnt
here lets nobody in: Django checks every request.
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
from interlock.section.stops import STOP_TRAFFIC


@dataclass(frozen=True)
class Rate:
    name: str
    at_once: int
    a_second: float


CALLER = Rate("caller", 10_000, 2000)
ADDRESS = Rate("address", 1000, 100)
COSTLY = Rate("costly", 60, 1)
FAILURES = Rate("failures", 60, 1)

REMEMBERED = 20_000
SMALL_BODY = 64 * 1024

_ENTERING = re.compile(r"/api/v1/lines/[^/]+/operations/(batch/)?|/lines/.+/operation/")
_SIGNED_IN_ONLY = ("/lines/", "/api/v1/lines/")
_LET_IN = (200, 201, 204, 409)
_COSTLY = ("/figures/", "/export/", "/schema/", "/qr-codes/", "/timetable/sample/", "/report/")
_COSTLY_TO_POST = ("/timetable/", "/password/")
_FILE_TYPES = re.compile(rb"pdf|csv|sheet|text/\*", re.IGNORECASE)
_SIGN_IN = "/sign-in/"


class Asking:
    """What the head of a request tells."""

    def __init__(self, scope: Message) -> None:
        self.headers: dict[bytes, bytes] = dict(scope["headers"])
        self.path: str = scope["path"]
        self.query: bytes = scope.get("query_string", b"")
        self.address: str = (scope.get("client") or [""])[0]
        self.posts = scope.get("method") == "POST"
        self.length = int(self.headers.get(b"content-length", 0))
        self.enters = bool(_ENTERING.fullmatch(self.path))
        self.signs_in = self.posts and self.path == _SIGN_IN
        secret = self.headers.get(b"authorization", b"")
        self.has_token = self.path.startswith("/api/") and secret[:7].lower() == b"bearer "
        if not self.has_token:
            cookies = parse_cookie(self.headers.get(b"cookie", b"").decode("latin-1"))
            secret = cookies.get(settings.SESSION_COOKIE_NAME, "").encode()
        # A digest is short however long the header, and is no secret to keep.
        self.credentials = secret and hashlib.sha256(secret).digest()

    @property
    def is_costly(self) -> bool:
        if self.enters:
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
        """Errs towards yes: a request that only has the word in it is merely not limited."""
        word = STOP_TRAFFIC.op.encode()
        return self.enters and (word in body or word in self.query)


class Recent(OrderedDict[Hashable, float]):
    def keep(self, key: Hashable, value: float) -> None:
        self[key] = value
        self.move_to_end(key)
        if len(self) > REMEMBERED:
            self.popitem(last=False)


class Rates:
    """Only the event loop uses it, so it needs no lock."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.clock = clock
        self.known = Recent()
        # For each allowance, when it will be whole again (the generic cell rate algorithm).
        self.whole_at = Recent()

    def knows(self, asking: Asking) -> bool:
        return asking.credentials in self.known

    def admit(self, asking: Asking) -> float:
        """Count the request and give 0, or give the seconds that it must wait."""
        known = self.knows(asking)
        if known and asking.enters:
            return 0
        who = asking.credentials if known else asking.address
        rates = [CALLER if known else ADDRESS, *([COSTLY] if asking.is_costly else [])]
        waits = [self._wait(rate, who) for rate in rates]
        if asking.signs_in or (asking.has_token and not known):
            waits.append(self._wait(FAILURES, asking.address))
        if wait := max(waits):
            return wait
        for rate in rates:
            self._count(rate, who)
        # Hashing a password is slow, so an attempt counts as failed until it has succeeded.
        if asking.signs_in:
            self._count(FAILURES, asking.address)
        return 0

    def learn(self, asking: Asking, answer: Message) -> None:
        status = answer["status"]
        if asking.signs_in:
            if status == 302:
                self._count(FAILURES, asking.address, -1)
        elif status == 401 or (status == 302 and _leads_to_sign_in(answer)):
            self.known.pop(asking.credentials, None)
            if asking.has_token:
                self._count(FAILURES, asking.address)
        elif status in _LET_IN and asking.credentials and asking.path.startswith(_SIGNED_IN_ONLY):
            self.known.keep(asking.credentials, 0)

    def _wait(self, rate: Rate, who: Hashable) -> float:
        owed = self.whole_at.get((rate.name, who), 0) - self.clock()
        # The half keeps rounding from deciding about the last request of an allowance.
        return max(0, owed - (rate.at_once - 0.5) / rate.a_second)

    def _count(self, rate: Rate, who: Hashable, requests: int = 1) -> None:
        key, now = (rate.name, who), self.clock()
        owed = max(0, self.whole_at.get(key, 0) - now) + requests / rate.a_second
        self.whole_at.keep(key, now + min(owed, rate.at_once / rate.a_second))


def _leads_to_sign_in(answer: Message) -> bool:
    return bool(dict(answer["headers"]).get(b"location", b"").startswith(_SIGN_IN.encode()))
