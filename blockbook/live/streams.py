"""The ASGI application around Django, which keeps event streams open after their view has ended."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, MutableMapping
from contextlib import contextmanager, suppress
from typing import Any

from django.db import Error

from blockbook.journal.writer import committed
from blockbook.live.feed import PLACES_KEY, SCOPE_KEY, Feed
from blockbook.live.line_reader import Listener, Watch
from blockbook.live.relay import relay
from blockbook.live.stream_limits import Places

BEAT_SECONDS = 5.0
"""How often a stream shows that it is alive, and checks that its caller still has the right."""
TRUST_SECONDS = 1.0
"""An entry is sent only on a check of that right which is no older than this."""

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class Streams:
    def __init__(self, django: Callable[[Message, Receive, Send], Awaitable[None]]) -> None:
        self.django = django
        self.watches: dict[str, Watch] = {}
        self.open: set[asyncio.Task[None]] = set()
        self.places = Places()
        committed.connect(self._nudge)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        streaming = False

        async def leave_open(message: Message) -> None:
            nonlocal streaming
            if message["type"] == "http.response.start" and SCOPE_KEY in scope:
                streaming = message["status"] == 200
                message["headers"] = [h for h in message["headers"] if h[0] != b"content-length"]
            await send({**message, "more_body": True} if streaming else message)

        scope[PLACES_KEY] = self.places
        try:
            await self.django(scope, receive, leave_open)
            if streaming:
                relay.listen(self._nudge)
                await self._stream(scope[SCOPE_KEY], receive, send)
        finally:
            if SCOPE_KEY in scope:
                self.places.give_back(scope[SCOPE_KEY].caller.actor.id)

    def close(self) -> None:
        """End every stream, so that the server can stop. Their clients will come back."""
        for pump in self.open:
            pump.cancel()

    def _nudge(self, line_id: str, **kwargs: Any) -> None:
        if watch := self.watches.get(line_id):
            watch.reader.get_loop().call_soon_threadsafe(watch.nudged.set)

    async def _stream(self, feed: Feed, receive: Receive, send: Send) -> None:
        async def hung_up() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass

        pump, gone = asyncio.create_task(self._pump(feed, send)), asyncio.create_task(hung_up())
        self.open.add(pump)
        try:
            await asyncio.wait([pump, gone], return_when=asyncio.FIRST_COMPLETED)
        finally:
            self.open.discard(pump)
            pump.cancel()
            gone.cancel()
        with suppress(asyncio.CancelledError, Error):
            await pump
        await send({"type": "http.response.body", "body": b""})

    @contextmanager
    def _listening(self, listener: Listener) -> Iterator[Watch]:
        line = listener.feed.line
        watch = self.watches.get(line.pk) or self.watches.setdefault(line.pk, Watch(line))
        watch.listeners.add(listener)
        try:
            yield watch
        finally:
            watch.listeners.discard(listener)
            if not watch.listeners:
                self.watches.pop(line.pk).reader.cancel()

    async def _pump(self, feed: Feed, send: Send) -> None:
        async def write(text: str) -> None:
            # This waits while the client's buffer is full, so nothing piles up for a slow reader.
            await send({"type": "http.response.body", "body": text.encode(), "more_body": True})

        clock = asyncio.get_running_loop().time
        listener, next_beat = Listener(feed, checked=clock()), clock() + BEAT_SECONDS
        with self._listening(listener) as watch:
            while listener.allowed:
                listener.news.clear()
                beat_is_due = clock() >= next_beat
                if watch.line.pulse > feed.line.pulse:
                    feed.line, beat_is_due = watch.line, True
                last, events = await watch.next_for(feed)
                if (beat_is_due or events) and not await watch.allows(listener, TRUST_SECONDS):
                    return
                if beat_is_due:
                    await write(feed.beat(feed.line))
                    next_beat = clock() + BEAT_SECONDS
                if events:
                    feed.after = last
                    await write(events)
                if events and feed.after < watch.seq:
                    await asyncio.sleep(0)  # The others have their turn between runs.
                else:
                    with suppress(TimeoutError):
                        async with asyncio.timeout_at(next_beat):
                            await listener.news.wait()
