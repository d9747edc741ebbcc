"""Runs Django on thread pools, beside the event loop.

Operations have threads of their own, so that no number of slow pages holds up a stop of traffic. A
request changes threads twice, there and back: each change costs about as much as a query.
"""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from io import BytesIO
from typing import Any, cast
from weakref import WeakValueDictionary

from a2wsgi.wsgi import build_environ
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection

from blockbook.db.storage import ENTRY_THREADS, WORKER_THREADS
from blockbook.live.streams import Message, Receive, Send
from blockbook.server.operation_routes import line_of_operation


def _body(content: bytes, more: bool = False) -> Message:
    return {"type": "http.response.body", "body": content, "more_body": more}


class ThreadPools:
    def __init__(self, django: WSGIHandler) -> None:
        self.django = django
        self.for_pages = ThreadPoolExecutor(WORKER_THREADS, "page")
        # SQLite has one writer. More threads would only pass its lock around.
        self.for_entries = ThreadPoolExecutor(
            1 if connection.vendor == "sqlite" else ENTRY_THREADS, "entry"
        )
        self.line_locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        """A line's operations queue here, so that a locked line occupies only one thread."""

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        """Takes the body from one message, because `RequestLimits` has joined its chunks."""
        environ = build_environ(cast(Any, scope), cast(Any, BytesIO((await receive())["body"])))
        threads, lock = self.for_pages, asyncio.Lock()
        if scope["method"] == "POST" and (line_id := line_of_operation(scope["path"])):
            threads, lock = self.for_entries, self.line_locks.setdefault(line_id, lock)
        loop = asyncio.get_running_loop()
        async with lock:
            unsent = await loop.run_in_executor(
                threads, copy_context().run, self._answer, environ, loop, send
            )
        for message in unsent:
            await send(message)

    def _answer(self, environ: Any, loop: asyncio.AbstractEventLoop, send: Send) -> list[Message]:
        """Runs Django on this thread, and returns the messages that are still to be sent."""
        start: Message = {"type": "http.response.start"}

        def start_response(status: str, headers: list[tuple[str, str]], *error: object) -> Any:
            start["status"] = int(status[:3])
            start["headers"] = [
                (n.lower().encode("latin-1"), v.strip().encode("latin-1")) for n, v in headers
            ]

        async def sending(message: Message) -> None:
            await send(message)

        response = self.django(environ, start_response)
        try:
            if not response.streaming:
                return [start, _body(b"".join(cast(Any, response)))]
            # Chunks go one at a time, so that a slow client holds only one in memory.
            asyncio.run_coroutine_threadsafe(sending(start), loop).result()
            for chunk in cast(Any, response):
                asyncio.run_coroutine_threadsafe(sending(_body(chunk, more=True)), loop).result()
            return [_body(b"")]
        finally:
            response.close()
