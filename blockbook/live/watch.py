"""One reader for each line that anybody is listening to, however many they are."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from django.db import Error, close_old_connections

from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.live.feed import RUN, entries_after
from blockbook.storage import STREAM_THREADS

logger = logging.getLogger(__name__)

POLL_SECONDS = 1.0
"""How soon an entry made by another process is found."""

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


class Watch:
    def __init__(self, line: Line) -> None:
        self.line, self.line_id, self.seq = line, line.pk, line.seq
        self.listeners: set[asyncio.Event] = set()
        self.recent: deque[Entry] = deque(maxlen=64)
        self.nudged = asyncio.Event()
        self.reader = asyncio.create_task(self._read())

    async def since(self, seq: int) -> list[Entry]:
        if seq >= self.seq:
            return []
        if self.recent and self.recent[0].seq <= seq + 1:
            return [entry for entry in self.recent if entry.seq > seq]
        return await from_database(lambda: entries_after(self.line_id, seq))

    def _look(self) -> tuple[Line, list[Entry]]:
        line = Line.objects.get(pk=self.line_id)
        return line, entries_after(self.line_id, self.seq) if line.seq > self.seq else []

    async def _read(self) -> None:
        while True:
            self.nudged.clear()
            pulse = self.line.pulse
            try:
                self.line, entries = await from_database(self._look)
            except Error as error:
                logger.warning("Cannot read the journal of %s: %s", self.line_id, error)
                entries = []
            if entries:
                self.recent.extend(entries)
                self.seq = entries[-1].seq
            if entries or self.line.pulse != pulse:
                for listener in self.listeners:
                    listener.set()
            if len(entries) < RUN:
                with suppress(TimeoutError):
                    await asyncio.wait_for(self.nudged.wait(), POLL_SECONDS)
