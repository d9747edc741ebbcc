"""The ASGI application, which is the same under `serve` and under any other ASGI server."""

from django.core.handlers.wsgi import WSGIHandler

from blockbook.background.scheduler import running_jobs
from blockbook.db import timeouts
from blockbook.live.streams import Message, Receive, Send, Streams
from blockbook.server.cross_origin import CrossOrigin
from blockbook.server.monitoring.process import OPEN_STREAMS
from blockbook.server.request_limits import RequestLimits
from blockbook.server.threads import ThreadPools


class Application:
    """A request passes the limits, runs in Django on a thread, and may stay open as a stream."""

    def __init__(self, django: WSGIHandler) -> None:
        self.streams = Streams(ThreadPools(django))
        self.limits = RequestLimits(self.streams)
        self.cross_origin = CrossOrigin(self.limits)
        OPEN_STREAMS.set_function(lambda: len(self.streams.open))

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        match scope["type"]:
            case "http":
                await self.cross_origin(scope, receive, send)
            case "lifespan":
                await _lifespan(receive, send)
            case "websocket":
                await send({"type": "websocket.close"})


async def _lifespan(receive: Receive, send: Send) -> None:
    """Runs the background jobs from start-up to shutdown. Without them no watchdog would work."""
    await receive()
    with timeouts.in_service(), running_jobs():
        await send({"type": "lifespan.startup.complete"})
        await receive()
    await send({"type": "lifespan.shutdown.complete"})
