"""Reads each line's new entries once, however many streams are listening to it."""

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
from blockbook.lines.models import Line, line_with_id
from blockbook.live.feed import RUN, Feed, entries_after
from blockbook.live.permissions import still_allowed

logger = logging.getLogger(__name__)

POLL_SECONDS = 1.0
"""Polling finds another process's entries this soon, if the relay does not announce them."""
MOST_CACHED = 1000
"""The cache holds this many entries. A listener that is further behind reads the journal."""

T = TypeVar("T")
_threads = ThreadPoolExecutor(STREAM_THREADS, thread_name_prefix="streams")


async def from_database(read: Callable[[], T]) -> T:
    """Runs a short read on a thread, and then releases its database connection."""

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
    """The latest check of the caller's rights began at this time, by the event loop's clock."""
    allowed: bool = True
    news: asyncio.Event = field(default_factory=asyncio.Event)


@dataclass
class CachedEntry:
    entry: Entry
    rendered: dict[Hashable, str] = field(default_factory=dict)

    def event(self, feed: Feed) -> str:
        key = feed.language, feed.kind(self.entry)
        if key not in self.rendered:
            self.rendered[key] = feed.events([self.entry])
        return self.rendered[key]


class LineReader:
    def __init__(self, line: Line) -> None:
        self.line, self.line_id, self.seq = line, line.pk, line.seq
        self.alerted = line.seq
        """No entry after this one has opened or closed an alert."""
        self.listeners: set[Listener] = set()
        self.recent: deque[CachedEntry] = deque(maxlen=MOST_CACHED)
        self.nudged = asyncio.Event()
        self.catching_up = asyncio.Lock()
        self.checking: asyncio.Task[None] | None = None
        self.task = asyncio.create_task(self._read())

    async def next_for(self, feed: Feed) -> tuple[int, str]:
        """Returns the seq to continue from, and the next events, if there are any."""
        if feed.after >= self.seq:
            return feed.after, ""
        if self.recent and (start := feed.after + 1 - self.recent[0].entry.seq) >= 0:
            run = list(islice(self.recent, start, start + RUN))
            return run[-1].entry.seq, "".join(cached.event(feed) for cached in run)

        def from_the_journal() -> tuple[int, str]:
            entries = entries_after(self.line_id, feed.after)
            return entries[-1].seq if entries else feed.after, feed.events(entries)

        # Listeners catch up one at a time, which leaves a thread for those who are up to date.
        async with self.catching_up:
            return await from_database(from_the_journal)

    async def allows(self, listener: Listener, seconds: float) -> bool:
        """Answers from a check no older than `seconds`. One check serves all the listeners."""
        oldest = self.task.get_loop().time() - seconds
        while listener.allowed and listener.checked < oldest:
            if self.checking is None or self.checking.done():
                self.checking = asyncio.create_task(self._check())
            # The others still need the answer if this one hangs up.
            await asyncio.shield(self.checking)
        return listener.allowed

    async def _check(self) -> None:
        began, listeners = self.task.get_loop().time(), list(self.listeners)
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

    def _poll(self) -> tuple[Line, list[Entry]]:
        line = line_with_id(self.line_id)
        if line is None or line.stamp != self.line.stamp:
            raise Line.DoesNotExist
        return line, entries_after(self.line_id, self.seq) if line.seq > self.seq else []

    def _drop_delivered(self) -> None:
        passed = min((listener.feed.after for listener in self.listeners), default=self.seq)
        while self.recent and self.recent[0].entry.seq <= passed:
            self.recent.popleft()

    async def _read(self) -> None:
        while True:
            self.nudged.clear()
            pulse = self.line.pulse
            try:
                self.line, entries = await from_database(self._poll)
            except Error as error:
                logger.warning("Cannot read the journal of %s: %s", self.line_id, error)
                entries = []
            except Line.DoesNotExist:
                entries = []
                for listener in self.listeners:
                    listener.allowed = False
                    listener.news.set()
            self._drop_delivered()
            if entries:
                self.recent.extend(map(CachedEntry, entries))
                self.seq = entries[-1].seq
                if any(e.record.event.alerts or e.record.event.settles for e in entries):
                    self.alerted = self.seq
            if entries or self.line.pulse != pulse:
                for listener in self.listeners:
                    listener.news.set()
            if len(entries) < RUN:
                with suppress(TimeoutError):
                    async with asyncio.timeout(POLL_SECONDS):
                        await self.nudged.wait()
