"""What an operation is told, and what is entered, while something else holds its line."""

import asyncio
import threading

import pytest
from django.db import OperationalError, connection

from blockbook.backups.snapshot import snapshot
from blockbook.db import deadlines, timeouts
from blockbook.journal.locks import locked
from blockbook.lines.models import Line
from blockbook.server import threads
from blockbook.server.late_answers import late_answer
from tests.crashes.in_process import held, offers, on_postgresql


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
def test_a_page_or_job_that_holds_a_line_gets_no_longer_than_an_operation(server):
    server.open("one")
    with timeouts.in_service():
        connection.close()
        with locked("one"):
            assert idle_limit() == "5s"
        assert idle_limit() == "20s"
    connection.close()
    with locked("one"):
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
