"""Runs Django on thread pools, beside the event loop.

Operations have threads of their own, so that no number of slow pages holds up a stop of traffic. A
request changes threads twice, there and back: each change costs about as much as a query.
"""

import asyncio
import logging
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from io import BytesIO
from time import perf_counter
from typing import Any, cast
from weakref import WeakValueDictionary

from a2wsgi.wsgi import build_environ
from django.core.handlers.wsgi import WSGIHandler
from django.db import Error, close_old_connections, connection
from django.http import HttpResponse

from blockbook.db import deadlines
from blockbook.db.storage import ENTRY_THREADS, WORKER_THREADS
from blockbook.db.transactions import CommitInDoubt
from blockbook.live.streams import Message, Receive, Send
from blockbook.server.group_commit import GroupCommit
from blockbook.server.late_answers import late_answer
from blockbook.server.monitoring.process import observe
from blockbook.server.operation_routes import line_of_operation
from blockbook.server.token_requests import TokenRequests

logger = logging.getLogger(__name__)

OPERATION_SECONDS = 8.0
COMMIT_SECONDS = 1.0
"""A commit that has begun gets this much longer. The desk itself waits 10 s for an answer."""


def _encoded(headers: Iterable[tuple[str, str]]) -> list[tuple[bytes, bytes]]:
    return [(n.lower().encode("latin-1"), v.strip().encode("latin-1")) for n, v in headers]


def _body(content: bytes, more: bool = False) -> Message:
    return {"type": "http.response.body", "body": content, "more_body": more}


def _whole(response: HttpResponse) -> list[Message]:
    start = {"type": "http.response.start", "status": response.status_code}
    return [start | {"headers": _encoded(response.items())}, _body(response.content)]


class ThreadPools:
    def __init__(self, django: WSGIHandler) -> None:
        self.django = django
        self.for_pages = ThreadPoolExecutor(WORKER_THREADS, "page")
        # SQLite has one writer. More threads would only pass its lock around.
        self.for_entries = ThreadPoolExecutor(
            1 if connection.vendor == "sqlite" else ENTRY_THREADS, "entry"
        )
        self.tokens, self.groups = TokenRequests(), GroupCommit(self.for_entries)
        self.line_locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        """A line's operations queue here, so that a locked line occupies only one thread."""

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        """Takes the body from one message, because `RequestLimits` has joined its chunks."""
        environ = build_environ(cast(Any, scope), cast(Any, BytesIO((await receive())["body"])))
        if scope["method"] == "POST" and (line_id := line_of_operation(scope["path"])):
            unsent = await self._operation(line_id, environ, receive, send)
        else:
            loop = asyncio.get_running_loop()
            unsent = await loop.run_in_executor(
                self.for_pages, copy_context().run, self._answer, environ, loop, send
            )
        for message in unsent:
            await send(message)

    async def _operation(
        self, line_id: str, environ: Any, receive: Receive, send: Send
    ) -> list[Message]:
        """Answers in time, whatever holds up the thread. What it gives up is never committed."""
        deadline = deadlines.Deadline(OPERATION_SECONDS)
        work = asyncio.create_task(self._in_turn(line_id, environ, deadline, send))

        async def give_up_with_the_client() -> None:
            if (await receive())["type"] == "http.disconnect" and deadline.give_up():
                work.cancel()

        watch = asyncio.create_task(give_up_with_the_client())
        try:
            await asyncio.wait([work], timeout=OPERATION_SECONDS)
            if not work.done() and not deadline.give_up():
                await asyncio.wait([work], timeout=COMMIT_SECONDS)
            if work.done() and not work.cancelled():
                return work.result()
        finally:
            not_made = deadline.give_up()
            cause = "its client left" if watch.done() else "it ran out of time"
            watch.cancel()
            work.cancel()
        logger.warning("An operation on %r got no answer, because %s", line_id, cause)
        return _whole(late_answer(environ, deadlines.GivenUp() if not_made else CommitInDoubt()))

    async def _in_turn(
        self, line_id: str, environ: Any, deadline: deadlines.Deadline, send: Send
    ) -> list[Message]:
        deadlines.current.set(deadline)
        loop, body = asyncio.get_running_loop(), environ["wsgi.input"].getvalue()

        def unread() -> Any:
            return environ | {"wsgi.input": BytesIO(body)}

        async with self.line_locks.setdefault(line_id, asyncio.Lock()):
            if self.tokens.takes(environ):
                with suppress(deadlines.Held):
                    return _whole(await self._in_a_group(unread, deadline))
            while True:
                # A line that is held goes to the back of the queue for threads.
                with suppress(deadlines.Held):
                    return await loop.run_in_executor(
                        self.for_entries, copy_context().run, self._answer, unread(), loop, send
                    )

    async def _in_a_group(
        self, environ: Callable[[], Any], deadline: deadlines.Deadline
    ) -> HttpResponse:
        began = perf_counter()
        answer = self.groups.put(lambda: self.tokens.answer(environ()), deadline)
        try:
            response = await asyncio.wrap_future(answer)
        except Error as error:
            logger.error("The database cannot be reached: %s", error)
            response = late_answer(environ(), error)
        observe("api:operations", response.status_code, perf_counter() - began)
        return response

    def _answer(self, environ: Any, loop: asyncio.AbstractEventLoop, send: Send) -> list[Message]:
        """Runs Django on this thread, and returns the messages that are still to be sent."""
        start: Message = {"type": "http.response.start"}

        def start_response(status: str, headers: list[tuple[str, str]], *error: object) -> Any:
            start["status"] = int(status[:3])
            start["headers"] = _encoded(headers)

        async def sending(message: Message) -> None:
            await send(message)

        try:
            response = self.django(environ, start_response)
        except deadlines.Held:
            close_old_connections()  # There is no response whose closing would do this.
            raise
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
