"""Keeps event streams open after their Django view has returned."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, MutableMapping
from contextlib import contextmanager, suppress
from typing import Any

from django.db import Error

from blockbook.journal.writer import committed
from blockbook.live.feed import SCOPE_KEY, SLOTS_KEY, Feed
from blockbook.live.line_reader import LineReader, Listener, from_database
from blockbook.live.relay import relay
from blockbook.live.stream_limits import StreamSlots

BEAT_SECONDS = 5.0
"""This often, a stream sends a heartbeat and checks that its caller still has the right."""
TRUST_SECONDS = 1.0
"""An entry is sent only on a check of that right which is no older than this."""

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class Streams:
    def __init__(self, django: Callable[[Message, Receive, Send], Awaitable[None]]) -> None:
        self.django = django
        self.readers: dict[str, LineReader] = {}
        self.open: set[asyncio.Task[None]] = set()
        self.slots = StreamSlots()
        committed.connect(self._nudge)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        streaming = False

        async def leave_open(message: Message) -> None:
            nonlocal streaming
            if message["type"] == "http.response.start" and SCOPE_KEY in scope:
                streaming = message["status"] == 200
                message["headers"] = [h for h in message["headers"] if h[0] != b"content-length"]
            await send({**message, "more_body": True} if streaming else message)

        scope[SLOTS_KEY] = self.slots
        try:
            await self.django(scope, receive, leave_open)
            if streaming:
                relay.listen(self._nudge)
                await self._stream(scope[SCOPE_KEY], receive, send)
        finally:
            if SCOPE_KEY in scope:
                self.slots.release(scope[SCOPE_KEY].caller.actor.id)

    def close(self) -> None:
        """Ends every stream, so that the server can stop. The clients will reconnect."""
        for sender in self.open:
            sender.cancel()

    def _nudge(self, line_id: str, **kwargs: Any) -> None:
        if reader := self.readers.get(line_id):
            reader.task.get_loop().call_soon_threadsafe(reader.nudged.set)

    async def _stream(self, feed: Feed, receive: Receive, send: Send) -> None:
        async def disconnected() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass

        # The connection ends with any of its feeds. The client comes back for those that remain.
        senders = [
            asyncio.create_task(self._send_events(each, send)) for each in (feed, *feed.companions)
        ]
        tasks = [*senders, asyncio.create_task(disconnected())]
        self.open.add(senders[0])
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            self.open.discard(senders[0])
            for task in tasks:
                task.cancel()
        for sender in senders:
            with suppress(asyncio.CancelledError, Error):
                await sender
        await send({"type": "http.response.body", "body": b""})

    @contextmanager
    def _listening(self, listener: Listener) -> Iterator[LineReader]:
        line = listener.feed.line
        reader = self.readers.get(line.pk)
        # The reader of a deleted line with this id may still be seeing its listeners out.
        if reader is None or reader.line.stamp != line.stamp:
            reader = self.readers[line.pk] = LineReader(line)
        reader.listeners.add(listener)
        try:
            yield reader
        finally:
            reader.listeners.discard(listener)
            if not reader.listeners:
                reader.task.cancel()
                if self.readers.get(line.pk) is reader:
                    del self.readers[line.pk]

    async def _send_events(self, feed: Feed, send: Send) -> None:
        async def write(text: str) -> None:
            # This waits while the client's buffer is full, so nothing piles up for a slow reader.
            await send({"type": "http.response.body", "body": text.encode(), "more_body": True})

        clock = asyncio.get_running_loop().time
        listener, next_beat = Listener(feed, checked=clock()), clock() + BEAT_SECONDS
        with self._listening(listener) as reader:
            while listener.allowed:
                listener.news.clear()
                beat_is_due = clock() >= next_beat
                if reader.line.pulse > feed.line.pulse:
                    feed.line, beat_is_due = reader.line, True
                last, events = await reader.next_for(feed)
                if (beat_is_due or events) and not await reader.allows(listener, TRUST_SECONDS):
                    return
                if beat_is_due:
                    await write(feed.beat(feed.line))
                    next_beat = clock() + BEAT_SECONDS
                if events:
                    feed.after = last
                    await write(events)
                if feed.changes and feed.changes.are_due(feed.line, feed.after, reader.alerted):
                    changed = await from_database(feed.changed)
                    if changed and await reader.allows(listener, TRUST_SECONDS):
                        await write(changed)
                if events and feed.after < reader.seq:
                    await asyncio.sleep(0)  # The others have their turn between runs.
                else:
                    with suppress(TimeoutError):
                        async with asyncio.timeout_at(next_beat):
                            await listener.news.wait()
