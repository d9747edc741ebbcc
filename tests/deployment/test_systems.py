"""What Windows and macOS need, as far as any system can try it."""

import asyncio
import runpy
import socket
import sqlite3
from asyncio.proactor_events import BaseProactorEventLoop
from contextlib import closing
from unittest.mock import AsyncMock, Mock

import pytest

from blockbook.db import storage
from blockbook.server import systems


def in_a_loop(coroutine):
    with closing(asyncio.new_event_loop()) as loop:
        return loop.run_until_complete(coroutine)


def test_a_failed_accept_is_tried_again_until_the_listener_closes():
    accept = AsyncMock(side_effect=[OSError(), ConnectionResetError(), "a phone", OSError("shut")])
    with socket.socket() as listener:
        assert in_a_loop(systems.next_connection(accept, listener)) == "a phone"
    with pytest.raises(OSError, match="shut"):
        in_a_loop(systems.next_connection(accept, listener))


@pytest.mark.parametrize(
    ("soft", "hard", "raised"),
    [(256, None, [10_240]), (256, 1000, [1000]), (20_000, None, []), (None, None, [])],
)
def test_the_limit_on_open_files_is_raised_and_never_lowered(monkeypatch, soft, hard, raised):
    resource = pytest.importorskip("resource")
    soft, hard = soft or resource.RLIM_INFINITY, hard or resource.RLIM_INFINITY
    monkeypatch.setattr(resource, "getrlimit", lambda _: (soft, hard))
    monkeypatch.setattr(resource, "setrlimit", set_limit := Mock())
    systems.allow_open_files()
    assert [call.args[1] for call in set_limit.call_args_list] == [(n, hard) for n in raised]


def test_sqlite_syncs_past_the_drives_cache(tmp_path):
    config = storage.database("", tmp_path)
    with closing(sqlite3.connect(config["NAME"])) as database:
        database.executescript(config["OPTIONS"]["init_command"])
        assert database.execute("PRAGMA fullfsync").fetchone() == (1,)


@pytest.mark.parametrize("mended", [False, True])
def test_the_windows_loop_keeps_listening_after_a_failed_accept(monkeypatch, mended):
    """This runs asyncio's own proactor loop, over a stand-in for the calls to Windows."""
    accept = AsyncMock(side_effect=[OSError("The phone has left"), (Mock(), "its address")])

    class Windows:
        set_loop = recv = close = Mock()

        def select(self, timeout):
            return []

        def accept(self, listener):
            return asyncio.ensure_future(accept() if accept.call_count < 2 else asyncio.Future())

    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", "win32")
        patch.setattr(asyncio, "IocpProactor", Windows, raising=False)
        proactor = runpy.run_path(systems.__file__)["Proactor"] if mended else Windows

    async def serve(listener):
        loop._make_socket_transport = taken = Mock()
        loop._start_serving(Mock(), listener)
        while not taken.called and listener.fileno() != -1:
            await asyncio.sleep(0)
        still_open = listener.fileno() != -1
        loop._stop_accept_futures()
        await asyncio.sleep(0)
        return taken.called, still_open

    with closing(BaseProactorEventLoop(proactor())) as loop, socket.socket() as listener:
        assert loop.run_until_complete(serve(listener)) == (mended, mended)
