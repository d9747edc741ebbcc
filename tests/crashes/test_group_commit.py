"""Operations that share a commit get the answers, and leave the entries, that they would alone."""

import asyncio
import sqlite3
import threading
from contextlib import contextmanager

import pytest
from django.db import OperationalError, connections
from django.test import Client

from blockbook.journal.models import Entry
from blockbook.journal.verification import verify
from blockbook.server.monitoring.process import REGISTRY
from blockbook.server.token_requests import TokenRequests
from tests.api.calls import OFFER
from tests.crashes.in_process import held, offers, on_postgresql

LINES = ["one", "three", "two"]
A = OFFER | {"post": "a0"}
Wrapper = type(connections["default"])


def path(line):
    return f"/api/v1/lines/{line}/operations/"


def as_one_group(server, *requests, meanwhile=None):
    """Keeps the group from starting until all the requests wait for it."""

    async def send():
        groups = server.pools.groups
        with groups.has_a_turn:
            tasks = [asyncio.create_task(each) for each in requests]
            while len(groups.waiting) < len(tasks):
                await asyncio.sleep(0)
        groups._ask_for_a_turn()
        if meanwhile:
            await meanwhile(tasks)
        return await asyncio.gather(*tasks)

    return asyncio.run(asyncio.wait_for(send(), 60))


@pytest.fixture(autouse=True)
def lines(server, monkeypatch):
    monkeypatch.setattr("blockbook.server.group_commit.TURN_SECONDS", 60)
    monkeypatch.setattr("blockbook.server.threads.OPERATION_SECONDS", 60)
    server.open(*LINES)


@contextmanager
def before_each_commit(act):
    commit = Wrapper._commit
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Wrapper, "_commit", lambda self: (act(), commit(self)))
        yield


def test_they_share_one_commit_and_none_is_answered_before_it(server):
    commits, reached, go_on = [], threading.Event(), threading.Event()

    async def nobody_is_answered(tasks):
        assert await asyncio.to_thread(reached.wait, 30)
        await asyncio.sleep(0.05)
        answered = [each for each in tasks if each.done()]
        go_on.set()
        assert not answered

    with before_each_commit(lambda: (commits.append(1), reached.set(), go_on.wait(30))):
        answers = as_one_group(server, *map(server.offer, LINES), meanwhile=nobody_is_answered)
    assert ([status for status, _ in answers], len(commits), offers()) == ([201] * 3, 1, LINES)
    assert [verify(line).head for line in LINES] == [entry["hash"] for _, entry in answers]


@pytest.mark.parametrize(
    ("line", "body", "headers", "status"),
    [
        ("three", {"post": "a0", "op": "Dz", "train": "1"}, {}, 409),
        ("three", {"post": "nowhere", "op": "A", "train": "1"}, {}, 400),
        ("three", A, {"Authorization": "Bearer wrong"}, 401),
        ("missing", A, {}, 404),
    ],
)
def test_one_that_fails_takes_no_other_with_it(server, caplog, line, body, headers, status):
    odd = server.post(path(line), body, headers=headers)
    answers = as_one_group(server, server.offer("one"), odd, server.offer("two"))
    assert ([each for each, _ in answers], offers()) == ([201, status, 201], ["one", "two"])
    assert [verify(line).seq for line in LINES] == [1, int(status == 409), 1]
    assert not [each for each in caplog.records if each.levelname == "ERROR"]


@pytest.mark.parametrize("place", [0, 2])
def test_a_retry_in_a_group_gets_its_first_answer_and_adds_nothing(server, caplog, place):
    def with_a_key(body):
        return server.post(path("three"), body, headers={"Idempotency-Key": "k"})

    first, requests = asyncio.run(with_a_key(A)), [server.offer("one"), server.offer("two")]
    requests.insert(place, with_a_key(A))
    assert as_one_group(server, *requests)[place] == first
    assert asyncio.run(with_a_key(A | {"train": "other"}))[0] == 422
    assert (offers(), [verify(line).seq for line in LINES]) == (LINES, [1, 1, 1])
    assert not [each for each in caplog.records if each.levelname == "ERROR"]


def test_one_whose_client_leaves_before_the_commit_is_not_entered(server, monkeypatch):
    left, decided, go_on = asyncio.Event(), threading.Event(), threading.Event()
    answer = server.pools.tokens.answer

    def pause_after_the_last(environ):
        response = answer(environ)
        if environ["PATH_INFO"] == path("two"):
            decided.set()
            go_on.wait(30)
        return response

    async def leave(tasks):
        assert await asyncio.to_thread(decided.wait, 30)
        left.set()
        await tasks[1]
        go_on.set()

    monkeypatch.setattr(server.pools.tokens, "answer", pause_after_the_last)
    requests = server.offer("one"), server.offer("three", left), server.offer("two")
    answers = as_one_group(server, *requests, meanwhile=leave)
    assert ([status for status, _ in answers], offers()) == ([201, 503, 201], ["one", "two"])


def test_a_commit_in_doubt_acknowledges_nobody_and_is_not_tried_again(server):
    tries = []

    def fail():
        tries.append(1)
        raise OperationalError("the connection was lost")

    with before_each_commit(fail):
        answers = as_one_group(server, *map(server.offer, LINES))
    assert all(status == 503 and "not known" in body["detail"] for status, body in answers)
    assert (len(tries), offers()) == (1, [])


def test_after_a_commit_that_certainly_failed_each_tries_alone(server):
    failures = [sqlite3.OperationalError("database or disk is full")]
    failures[0].sqlite_errorcode = sqlite3.SQLITE_FULL

    def fail_once():
        if failures:
            raise OperationalError from failures.pop()

    with before_each_commit(fail_once):
        answers = as_one_group(server, *map(server.offer, LINES))
    assert ([status for status, _ in answers], offers()) == ([201] * 3, LINES)


@on_postgresql
def test_a_held_line_keeps_no_other_member_waiting(server):
    async def the_others_are_answered(tasks):
        await asyncio.gather(tasks[0], tasks[2])
        assert not tasks[1].done()
        holding.__exit__(None, None, None)

    (holding := held("three")).__enter__()
    answers = as_one_group(server, *map(server.offer, LINES), meanwhile=the_others_are_answered)
    assert ([status for status, _ in answers], offers()) == ([201] * 3, LINES)


@pytest.mark.parametrize("language", ["en", "nl"])
@pytest.mark.parametrize("body", [A, A | {"op": "Dz"}, A | {"op": "?"}, [], "{"])
def test_the_short_ways_answer_exactly_as_django_and_drf_do(server, rf, body, language):
    headers = server.headers | {"Idempotency-Key": "k", "Accept-Language": language}
    sent = {"data": body, "content_type": "application/json"}
    short = TokenRequests().answer(rf.post(path("one"), **sent, headers=headers).environ)
    # A preference among types makes DRF negotiate, and the key makes it give the same entry.
    headers["Accept"] = "application/json, text/plain"
    usual = Client().post(path("one"), **sent, headers=headers)
    assert (short.status_code, short.content) == (usual.status_code, usual.content)
    usual["Vary"] = usual["Vary"].removesuffix(", Cookie")
    assert dict(short.headers) == dict(usual.headers)
    assert Entry.objects.filter(seq__gt=0).count() == (short.status_code != 400)


def test_middleware_with_a_hook_closes_the_short_way(server, settings, rf):
    environ = rf.post(path("one"), headers=server.headers).environ
    assert TokenRequests().takes(environ)
    assert not TokenRequests().takes(environ | {"HTTP_AUTHORIZATION": "Basic abc"})
    settings.MIDDLEWARE = [
        *settings.MIDDLEWARE,
        "django.contrib.admindocs.middleware.XViewMiddleware",
    ]
    assert not TokenRequests().takes(environ)


def test_each_request_is_counted_once_in_the_metrics(server):
    def counted():
        name, labels = "blockbook_request_duration_seconds_count", {"view": "api:operations"}
        return [
            REGISTRY.get_sample_value(name, labels | {"status": s}) or 0 for s in ("2xx", "4xx")
        ]

    before = counted()
    as_one_group(server, server.offer("one"), server.post(path("two"), {}))
    as_one_group(server, server.offer("two"))
    assert counted() == [before[0] + 2, before[1] + 1]


def test_an_error_after_the_commit_enters_nothing_twice(server, monkeypatch):
    monkeypatch.setattr("blockbook.journal.writer._signal", lambda line_id: 1 / 0)
    answers = as_one_group(server, *map(server.offer, LINES))
    assert [status for status, _ in answers] == [201] * 3
    assert [verify(line).seq for line in LINES] == [1, 1, 1]
