"""One reader for each line that anybody is listening to, however many they are."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from django.db import Error, close_old_connections

from blockbook.db.storage import STREAM_THREADS
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.live.feed import RUN, Feed, entries_after
from blockbook.live.permissions import still_allowed

logger = logging.getLogger(__name__)

POLL_SECONDS = 1.0
"""How soon an entry made by another process is found, if the relay does not bring word of it."""
MOST_KEPT = 1000
"""Entries that some listener has yet to get. One who is further behind reads the journal."""

T = TypeVar("T")
_threads = ThreadPoolExecutor(STREAM_THREADS, thread_name_prefix="streams")


async def from_database(read: Callable[[], T]) -> T:
    """Run a short read off the loop, and give its connection back."""

    def briefly() -> T:
        try:
            return read()
        finally:
            close_old_connections()

    return await asyncio.get_running_loop().run_in_executor(_threads, briefly)


@dataclass(eq=False)
class Listener:
    feed: Feed
    checked: float
    """When the latest check of the caller's right began, by the loop's clock."""
    allowed: bool = True
    news: asyncio.Event = field(default_factory=asyncio.Event)


@dataclass
class Kept:
    entry: Entry
    rendered: dict[Hashable, str] = field(default_factory=dict)

    def event(self, feed: Feed) -> str:
        key = feed.language, feed.kind(self.entry)
        if key not in self.rendered:
            self.rendered[key] = feed.events([self.entry])
        return self.rendered[key]


class Watch:
    def __init__(self, line: Line) -> None:
        self.line, self.line_id, self.seq = line, line.pk, line.seq
        self.listeners: set[Listener] = set()
        self.recent: deque[Kept] = deque(maxlen=MOST_KEPT)
        self.nudged = asyncio.Event()
        self.catching_up = asyncio.Lock()
        self.checking: asyncio.Task[None] | None = None
        self.reader = asyncio.create_task(self._read())

    async def next_for(self, feed: Feed) -> tuple[int, str]:
        """The next run of events, if any, after the seq of the last of them."""
        if feed.after >= self.seq:
            return feed.after, ""
        if self.recent and (start := feed.after + 1 - self.recent[0].entry.seq) >= 0:
            run = list(islice(self.recent, start, start + RUN))
            return run[-1].entry.seq, "".join(kept.event(feed) for kept in run)

        def from_the_journal() -> tuple[int, str]:
            entries = entries_after(self.line_id, feed.after)
            return entries[-1].seq if entries else feed.after, feed.events(entries)

        # One at a time, which leaves a thread for those who are up to date.
        async with self.catching_up:
            return await from_database(from_the_journal)

    async def allows(self, listener: Listener, seconds: float) -> bool:
        """By a check that is no older than `seconds`. One check serves all the listeners."""
        oldest = self.reader.get_loop().time() - seconds
        while listener.allowed and listener.checked < oldest:
            if self.checking is None or self.checking.done():
                self.checking = asyncio.create_task(self._check())
            # The others still need the answer if this one hangs up.
            await asyncio.shield(self.checking)
        return listener.allowed

    async def _check(self) -> None:
        began, listeners = self.reader.get_loop().time(), list(self.listeners)
        feeds = [listener.feed for listener in listeners]
        try:
            allowed = await from_database(lambda: still_allowed(self.line_id, feeds))
        except Error as error:
            # The streams end, so that no screen seems live while the database is away.
            logger.warning("Cannot check who may read %s: %s", self.line_id, error)
            allowed = set()
        for listener in listeners:
            listener.checked = began
            if listener.feed not in allowed:
                listener.allowed = False
                listener.news.set()

    def _look(self) -> tuple[Line, list[Entry]]:
        line = Line.objects.get(pk=self.line_id)
        return line, entries_after(self.line_id, self.seq) if line.seq > self.seq else []

    def _forget_what_all_have(self) -> None:
        passed = min((listener.feed.after for listener in self.listeners), default=self.seq)
        while self.recent and self.recent[0].entry.seq <= passed:
            self.recent.popleft()

    async def _read(self) -> None:
        while True:
            self.nudged.clear()
            pulse = self.line.pulse
            try:
                self.line, entries = await from_database(self._look)
            except Error as error:
                logger.warning("Cannot read the journal of %s: %s", self.line_id, error)
                entries = []
            self._forget_what_all_have()
            if entries:
                self.recent.extend(map(Kept, entries))
                self.seq = entries[-1].seq
            if entries or self.line.pulse != pulse:
                for listener in self.listeners:
                    listener.news.set()
            if len(entries) < RUN:
                with suppress(TimeoutError):
                    async with asyncio.timeout(POLL_SECONDS):
                        await self.nudged.wait()
