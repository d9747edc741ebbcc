"""What a request must be before it is given one of Django's few threads.

Its body has arrived whole, so that a phone that stalls halfway holds up nobody. It has a stated
length, without which Django would read a chunked body as empty. It is within its
caller's rates, and within the memory that is set aside for bodies.
"""

import asyncio
import codecs
import json
import math
from collections.abc import Awaitable, Callable
from http import HTTPStatus

from django.conf import settings
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext as _

from blockbook.live.streams import Message, Receive, Send
from blockbook.server.rate_limits import SMALL_BODY, Asking, Rates
from blockbook.timetables.readers.limits import MB, UPLOAD

BODY_SECONDS = 120
ROOM = 64 * MB
STRANGERS_ROOM = 32 * MB
# Django decodes the query with any codec that the request names, even one that is not for text.
CHARSETS = {"utf-8", "utf-16", "ascii", "iso8859-1", "cp1252"}
_FRAMING = (b"content-length", b"transfer-encoding")


class TurnedAway(Exception):
    def __init__(self, status: int, code: str, detail: str, wait: int = 0) -> None:
        self.status, self.code, self.detail, self.wait = status, code, detail, wait

    async def answer(self, send: Send) -> None:
        problem = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": self.detail,
        }
        headers = [(b"content-type", b"application/problem+json")]
        if self.wait:
            headers.append((b"retry-after", b"%d" % self.wait))
        await send({"type": "http.response.start", "status": self.status, "headers": headers})
        await send({"type": "http.response.body", "body": json.dumps(problem).encode()})


def _check_content_type(header: str) -> None:
    try:
        charset = parse_header_parameters(header)[1].get("charset", "utf-8")
        if codecs.lookup(charset).name in CHARSETS:
            return
    except (LookupError, ValueError):
        pass
    raise TurnedAway(
        415, "unsupported_media_type", _("This Content-Type cannot be read. Use UTF-8.")
    )


def _largest(path: str) -> int:
    # A timetable's limit is on its files. The extra is for the form around them.
    timetable = path.endswith("/timetable/")
    return UPLOAD + MB if timetable else settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def _too_often(wait: float) -> TurnedAway:
    seconds = math.ceil(wait)
    detail = _("There have been too many requests. Try again in %(seconds)d s.")
    return TurnedAway(429, "too_many_requests", detail % {"seconds": seconds}, seconds)


class Room:
    """The bytes that large bodies may still take. A small one, such as a stop, needs none."""

    def __init__(self, size: int) -> None:
        self.free = size


class Body:
    """One request's, from its first byte until Django answers."""

    def __init__(self, room: Room, largest: int, receive: Receive) -> None:
        self.room, self.largest, self._receive = room, largest, receive
        self.taken = 0
        self.content: bytes | None = None

    def check(self, size: int) -> None:
        if size > self.largest:
            detail = _("A body may be at most %(size)d MB.") % {"size": self.largest // MB}
            raise TurnedAway(413, "too_large", detail)
        if size > SMALL_BODY and size - self.taken > self.room.free:
            detail = _("Too many large requests are arriving at once. Try again shortly.")
            raise TurnedAway(503, "busy", detail, wait=5)

    async def arrive(self) -> None:
        """`content` stays None if the client hangs up."""
        content = bytearray()
        try:
            async with asyncio.timeout(BODY_SECONDS):
                while (message := await self._receive())["type"] == "http.request":
                    content += message.get("body", b"")
                    self.check(size := len(content))
                    # Taken as it arrives: merely announcing a length keeps nobody else out.
                    if size > SMALL_BODY:
                        self.room.free -= size - self.taken
                        self.taken = size
                    if not message.get("more_body"):
                        self.content = bytes(content)
                        return
        except TimeoutError:
            raise TurnedAway(408, "timeout", _("The body took too long to arrive.")) from None

    async def receive(self) -> Message:
        if self.content is None:
            return await self._receive()
        content, self.content = self.content, None
        return {"type": "http.request", "body": content}

    def let_go(self) -> None:
        self.room.free += self.taken
        self.taken, self.content = 0, self.content and b""


class Intake:
    def __init__(self, application: Callable[[Message, Receive, Send], Awaitable[None]]) -> None:
        self.application = application
        self.rates = Rates()
        # Apart, so that those who have not signed in cannot crowd out those who have.
        self.room, self.strangers_room = Room(ROOM), Room(STRANGERS_ROOM)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        asking = Asking(scope)
        room = self.room if self.rates.knows(asking) else self.strangers_room
        body = Body(room, _largest(asking.path), receive)

        async def answer(message: Message) -> None:
            if "status" in message:
                body.let_go()  # not only at the end, since a stream has none
                self.rates.learn(asking, message)
            await send(message)

        try:
            await self._take_in(scope, asking, body)
            if body.content is not None:
                await self.application(scope, body.receive, answer)
        except TurnedAway as refusal:
            await refusal.answer(send)
        finally:
            body.let_go()

    async def _take_in(self, scope: Message, asking: Asking, body: Body) -> None:
        headers = scope["headers"]
        types = b",".join(value for name, value in headers if name == b"content-type")
        _check_content_type(types.decode("latin-1"))
        body.check(asking.length)
        # Only its body tells whether an entry is a stop, which no rate may hold up.
        if (wait := self.rates.admit(asking)) and not asking.enters:
            raise _too_often(wait)
        await body.arrive()
        content = body.content or b""
        if wait and not asking.may_stop_traffic(content):
            raise _too_often(wait)
        scope["headers"] = [header for header in headers if header[0] not in _FRAMING]
        scope["headers"].append((b"content-length", b"%d" % len(content)))
