"""What a request must be before it is given one of Django's few threads.

Its body has arrived whole, so that a phone that stalls halfway holds up nobody. It has a stated
length, without which Django would read a chunked body as empty.
"""

import asyncio
import codecs
import json
from collections.abc import Awaitable, Callable
from http import HTTPStatus

from django.conf import settings
from django.utils.http import parse_header_parameters
from django.utils.translation import gettext as _

from blockbook.live.streams import Message, Receive, Send
from blockbook.timetables.limits import MB, UPLOAD

BODY_SECONDS = 120
# Django decodes the query with any codec that the request names, even one that is not for text.
CHARSETS = {"utf-8", "utf-16", "ascii", "iso8859-1", "cp1252"}
_FRAMING = (b"content-length", b"transfer-encoding")


class TurnedAway(Exception):
    def __init__(self, status: int, code: str, detail: str) -> None:
        self.status, self.code, self.detail = status, code, detail

    async def answer(self, send: Send) -> None:
        problem = {"type": "about:blank", "title": HTTPStatus(self.status).phrase, **vars(self)}
        headers = [(b"content-type", b"application/problem+json")]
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


async def _whole_body(receive: Receive, largest: int) -> bytes | None:
    """None if the client has hung up."""
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            while (message := await receive())["type"] == "http.request":
                body += message.get("body", b"")
                if len(body) > largest:
                    detail = _("A body may be at most %(size)d MB.") % {"size": largest // 2**20}
                    raise TurnedAway(413, "too_large", detail)
                if not message.get("more_body"):
                    return bytes(body)
    except TimeoutError:
        raise TurnedAway(408, "timeout", _("The body took too long to arrive.")) from None
    return None


class Intake:
    def __init__(self, application: Callable[[Message, Receive, Send], Awaitable[None]]) -> None:
        self.application = application

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        headers = scope["headers"]
        try:
            types = b",".join(value for name, value in headers if name == b"content-type")
            _check_content_type(types.decode("latin-1"))
            body = await _whole_body(receive, _largest(scope["path"]))
        except TurnedAway as refusal:
            await refusal.answer(send)
            return
        if body is None:
            return
        scope["headers"] = [header for header in headers if header[0] not in _FRAMING]
        scope["headers"].append((b"content-length", b"%d" % len(body)))
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def again() -> Message:
            return unread.pop() if unread else await receive()

        await self.application(scope, again, send)
