"""Checks a request before it gets one of Django's few threads.

The body is read in full first, so that a phone that stalls halfway blocks nobody. It is given a
Content-Length, without which Django would read a chunked body as empty. The request must also stay
within its caller's rate limits, and within the memory that is set aside for bodies.
"""

import asyncio
import codecs
import math
from collections.abc import Awaitable, Callable

from django.conf import settings
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext as _

from blockbook.live.streams import Message, Receive, Send
from blockbook.server.header_limit import HEADERS_TOO_LARGE, MAX_HEADER_BYTES
from blockbook.server.rate_limits import SMALL_BODY, RateLimiter, RequestInfo
from blockbook.service.problems import problem_response
from blockbook.timetables.readers.limits import MB, UPLOAD

BODY_SECONDS = 120
BODY_MEMORY = 64 * MB
ANONYMOUS_BODY_MEMORY = 32 * MB
# Django decodes the query with any codec that the request names, even one that is not for text.
CHARSETS = {"utf-8", "utf-16", "ascii", "iso8859-1", "cp1252"}
_FRAMING = (b"content-length", b"transfer-encoding")


class Rejected(Exception):
    def __init__(self, status: int, code: str, detail: str, wait: int = 0) -> None:
        self.response = problem_response(status, code, detail, retry_after=wait)

    async def answer(self, send: Send) -> None:
        status = self.response.status_code
        headers = [(name.lower().encode(), value.encode()) for name, value in self.response.items()]
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": self.response.content})


def _check_header_size(scope: Message) -> None:
    """Under `serve`, the parser also stops reading at this size. Another server's may not."""
    size = len(scope["path"]) + len(scope.get("query_string", b""))
    if size + sum(len(name) + len(value) for name, value in scope["headers"]) > MAX_HEADER_BYTES:
        raise Rejected(431, "too_large", HEADERS_TOO_LARGE)


def _check_content_type(header: str) -> None:
    try:
        charset = parse_header_parameters(header)[1].get("charset", "utf-8")
        if codecs.lookup(charset).name in CHARSETS:
            return
    except (LookupError, ValueError):
        pass
    raise Rejected(415, "unsupported_media_type", _("This Content-Type cannot be read. Use UTF-8."))


def _largest(path: str) -> int:
    # A timetable's limit is on its files. The extra is for the form around them.
    timetable = path.endswith(("/timetable/", "/proposals/line/"))
    return UPLOAD + MB if timetable else settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def _too_many_requests(wait: float) -> Rejected:
    seconds = math.ceil(wait)
    detail = _("There have been too many requests. Try again in %(seconds)d s.")
    return Rejected(429, "too_many_requests", detail % {"seconds": seconds}, seconds)


class MemoryBudget:
    """Counts the bytes that large bodies may still use. A small one, such as a stop, is exempt."""

    def __init__(self, size: int) -> None:
        self.free = size


class Body:
    """Buffers one request's body, from its first byte until Django responds."""

    def __init__(self, budget: MemoryBudget, largest: int, receive: Receive) -> None:
        self.budget, self.largest, self._receive = budget, largest, receive
        self.taken = 0
        self.content: bytes | None = None

    def check(self, size: int) -> None:
        if size > self.largest:
            detail = _("A body may be at most %(size)d MB.") % {"size": self.largest // MB}
            raise Rejected(413, "too_large", detail)
        if size > SMALL_BODY and size - self.taken > self.budget.free:
            detail = _("Too many large requests are arriving at once. Try again shortly.")
            raise Rejected(503, "busy", detail, wait=5)

    async def read(self) -> None:
        """Reads the whole body. `content` stays None if the client disconnects."""
        content = bytearray()
        try:
            async with asyncio.timeout(BODY_SECONDS):
                while (message := await self._receive())["type"] == "http.request":
                    content += message.get("body", b"")
                    self.check(size := len(content))
                    # Memory is counted as it arrives, so a large Content-Length blocks nobody.
                    if size > SMALL_BODY:
                        self.budget.free -= size - self.taken
                        self.taken = size
                    if not message.get("more_body"):
                        self.content = bytes(content)
                        return
        except TimeoutError:
            raise Rejected(408, "timeout", _("The body took too long to arrive.")) from None

    async def receive(self) -> Message:
        if self.content is None:
            return await self._receive()
        content, self.content = self.content, None
        return {"type": "http.request", "body": content}

    def free_memory(self) -> None:
        self.budget.free += self.taken
        self.taken, self.content = 0, self.content and b""


class RequestLimits:
    def __init__(self, application: Callable[[Message, Receive, Send], Awaitable[None]]) -> None:
        self.application = application
        self.rates = RateLimiter()
        # The budgets are separate, so that unknown callers cannot crowd out those who signed in.
        self.budget = MemoryBudget(BODY_MEMORY)
        self.anonymous_budget = MemoryBudget(ANONYMOUS_BODY_MEMORY)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        request = RequestInfo(scope)
        budget = self.budget if self.rates.knows(request) else self.anonymous_budget
        body = Body(budget, _largest(request.path), receive)

        async def answer(message: Message) -> None:
            if "status" in message:
                body.free_memory()  # This cannot wait for the end, as a stream has none.
                self.rates.learn(request, message)
            await send(message)

        try:
            await self._admit(scope, request, body)
            if body.content is not None:
                await self.application(scope, body.receive, answer)
        except Rejected as rejected:
            await rejected.answer(send)
        finally:
            body.free_memory()

    async def _admit(self, scope: Message, request: RequestInfo, body: Body) -> None:
        _check_header_size(scope)
        headers = scope["headers"]
        types = b",".join(value for name, value in headers if name == b"content-type")
        _check_content_type(types.decode("latin-1"))
        body.check(request.length)
        # Only its body tells whether an entry is a stop, which no rate may hold up.
        if (wait := self.rates.admit(request)) and not request.is_operation:
            raise _too_many_requests(wait)
        await body.read()
        content = body.content or b""
        if wait and not request.may_stop_traffic(content):
            raise _too_many_requests(wait)
        scope["headers"] = [header for header in headers if header[0] not in _FRAMING]
        scope["headers"].append((b"content-length", b"%d" % len(content)))
