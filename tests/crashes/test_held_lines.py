"""What an operation is told, and what is entered, while something else holds its line."""

import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
from django.db import OperationalError, connection, connections

from blockbook.backups.snapshot import snapshot
from blockbook.db import deadlines, timeouts
from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.server import threads
from blockbook.server.late_answers import late_answer
from blockbook.wsgi import application as django
from tests.api.calls import OFFER, bearer
from tests.crashes.clients import description

on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")


@pytest.fixture
def server(committing):
    server = Server()
    yield server
    server.finish()


class Server:
    def __init__(self):
        self.pools = threads.ThreadPools(django)

    async def post(self, path, body, hangs_up=None):
        messages, sent = [{"type": "http.request", "body": json.dumps(body).encode()}], []

        async def receive():
            if messages:
                return messages.pop()
            await (hangs_up or asyncio.Event()).wait()
            return {"type": "http.disconnect"}

        async def send(message):
            sent.append(message)

        headers = self.headers | {"Content-Length": str(len(messages[0]["body"]))}
        scope = {"type": "http", "method": "POST", "path": path, "query_string": b""}
        scope |= {"http_version": "1.1", "server": ("localhost", 80)}
        scope["headers"] = [(n.lower().encode(), v.encode()) for n, v in headers.items()]
        await self.pools(scope, receive, send)
        return sent[0]["status"], json.loads(sent[1]["body"])

    def open(self, *ids):
        self.headers = {"Content-Type": "application/json", **bearer()}
        for each in ids:
            assert asyncio.run(self.post("/api/v1/lines/", description() | {"id": each}))[0] == 201

    def offer(self, line, hangs_up=None):
        return self.post(f"/api/v1/lines/{line}/operations/", OFFER | {"post": "a0"}, hangs_up)

    def finish(self):
        self.pools.for_entries.shutdown()
        self.pools.for_pages.shutdown()


@contextmanager
def held(*ids):
    holding, done = threading.Event(), threading.Event()

    def hold():
        with ExitStack() as locks:
            locks.callback(connections.close_all)
            for each in ids:
                locks.enter_context(locked(each))
            holding.set()
            done.wait()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(hold)
        try:
            assert holding.wait(30)
            yield
        finally:
            done.set()


def offers():
    return sorted(Entry.objects.filter(op="A").values_list("line", flat=True))


def test_an_operation_out_of_time_is_answered_and_never_entered(server, monkeypatch):
    server.open("one")
    monkeypatch.setattr(threads, "OPERATION_SECONDS", 0.3)
    with held("one"):
        status, problem = asyncio.run(server.offer("one"))
    server.finish()
    assert (status, problem["code"], offers()) == (503, "unavailable", [])
    assert "was not made" in problem["detail"]


def test_an_operation_whose_client_left_is_never_entered(server, monkeypatch):
    async def offer_and_leave():
        left = asyncio.Event()
        asyncio.get_running_loop().call_later(0.1, left.set)
        await server.offer("one", left)

    server.open("one")
    monkeypatch.setattr(threads, "OPERATION_SECONDS", 3600)
    with held("one"):
        asyncio.run(asyncio.wait_for(offer_and_leave(), 30))
    server.finish()
    assert offers() == []


def test_a_commit_that_has_begun_is_not_denied(server, monkeypatch):
    server.open("one")
    answered, begin = threading.Event(), deadlines.Deadline.begin_commit
    monkeypatch.setattr(deadlines.Deadline, "begin_commit", lambda d: (begin(d), answered.wait(30)))
    monkeypatch.setattr(threads, "OPERATION_SECONDS", 1.5)
    monkeypatch.setattr(threads, "COMMIT_SECONDS", 0)
    _, problem = asyncio.run(server.offer("one"))
    answered.set()
    server.finish()
    assert "not known" in problem["detail"]
    assert offers() == ["one"]


def test_a_thread_that_wakes_after_its_time_does_not_commit():
    with pytest.raises(deadlines.GivenUp):
        deadlines.Deadline(-1).begin_commit()


def test_the_desk_is_told_in_its_language(rf):
    request = rf.post("/lines/one/posts/a0/operation/", headers={"Accept-Language": "nl"})
    answer = late_answer(request.environ, deadlines.GivenUp())
    assert (answer.status_code, answer["Entry-Made"]) == (503, "no")
    assert "niet op tijd" in answer.text


@on_postgresql
def test_held_lines_starve_no_other_and_go_on_once_free(server):
    busy = ["held1", "held2", "held3"]

    async def offer_on_all():
        with held(*busy):
            waiting = [asyncio.create_task(server.offer(each)) for each in busy]
            await asyncio.sleep(0.05)
            assert (await server.offer("free"))[0] == 201
            assert not any(each.done() for each in waiting)
        await asyncio.gather(*waiting)

    server.open("free", *busy)
    asyncio.run(offer_on_all())
    assert offers() == ["free", *busy]


def idle_limit():
    with connection.cursor() as cursor:
        return cursor.execute("SHOW idle_in_transaction_session_timeout").fetchone()[0]


@on_postgresql
def test_commands_and_backups_may_take_their_time(committing):
    with timeouts.in_service():
        connection.close()
        assert idle_limit() == "20s"
        with snapshot():
            assert idle_limit() == "0"
    connection.close()
    assert idle_limit() == "0"


@on_postgresql
def test_a_transaction_that_postgresql_ended_is_an_outage(server):
    def freeze():
        with locked("one"), connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 50")
            with held("one"):
                pass
            Line.objects.count()

    server.open("one")
    with pytest.raises(OperationalError):
        freeze()
