"""Lets pages of the allowed origins call the API with a token (CORS).

It stands before the limits, not in Django, so that a page can also read a 413 or a 429, and no
rate limit refuses the preflight of a stop. Credentials are never allowed, so a browser shows such
a page nothing that was fetched with a cookie.
"""

from collections.abc import Awaitable, Callable

from django.conf import settings

from blockbook.live.streams import Message, Receive, Send

_PREFLIGHT = [
    (b"access-control-allow-methods", b"GET, POST, PUT, PATCH, DELETE"),
    (
        b"access-control-allow-headers",
        b"Authorization, Cache-Control, Content-Type, Idempotency-Key, Last-Event-ID",
    ),
    (b"access-control-max-age", b"600"),
]
_EXPOSED = (
    b"access-control-expose-headers",
    b"Blockbook-Ignored-Parameters, Content-Disposition, Location, Retry-After",
)


class CrossOrigin:
    def __init__(self, application: Callable[[Message, Receive, Send], Awaitable[None]]) -> None:
        self.application = application

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if not settings.CORS_ORIGINS or not scope["path"].startswith("/api/"):
            return await self.application(scope, receive, send)
        headers = dict(scope["headers"])
        origin, added = headers.get(b"origin", b""), [(b"vary", b"Origin")]

        async def answer(message: Message) -> None:
            if message["type"] == "http.response.start":
                message = {**message, "headers": [*message["headers"], *added]}
            await send(message)

        if origin.decode("latin-1") in settings.CORS_ORIGINS:
            added += [(b"access-control-allow-origin", origin), _EXPOSED]
            if scope["method"] == "OPTIONS" and b"access-control-request-method" in headers:
                await answer({"type": "http.response.start", "status": 204, "headers": _PREFLIGHT})
                return await answer({"type": "http.response.body", "body": b""})
        return await self.application(scope, receive, answer)
