"""Makes up for what Windows and macOS lack as servers."""

import asyncio
import socket
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")
OPEN_FILES = 10_240
"""Each connection takes one, and older versions of macOS refuse a higher limit."""
PAUSE_SECONDS = 0.01


async def next_connection(
    accept: Callable[[socket.socket], Awaitable[T]], listener: socket.socket
) -> T:
    """Tries again for as long as the listener is open."""
    while True:
        try:
            return await accept(listener)
        except OSError:
            if listener.fileno() == -1:
                raise
        # A failure that lasts must not keep the loop from the connections that it has.
        await asyncio.sleep(PAUSE_SECONDS)


if sys.platform == "win32":
    LOOP = f"{__name__}:windows_loop"

    class Proactor(asyncio.IocpProactor):
        """Hides a failed accept from asyncio, which would close the listening socket for good.

        A phone that leaves while it connects is enough: see CPython's issue 93821. The selector
        loop has no such fault, but fails at 512 sockets.
        """

        def accept(self, listener: socket.socket) -> asyncio.Future[Any]:
            return asyncio.create_task(next_connection(super().accept, listener))

    def windows_loop() -> asyncio.AbstractEventLoop:
        return asyncio.ProactorEventLoop(Proactor())

else:
    LOOP = "auto"


def allow_open_files() -> None:
    """Raises this process's limit as far as it may, since a shell on macOS allows only 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
