"""What only shows on a real connection."""

import json
import threading
from contextlib import ExitStack

import pytest

from blockbook import asgi
from blockbook.db.storage import WORKER_THREADS
from tests.api.calls import OFFER, ROOT, WRITES, bearer, connect, request
from tests.railway import new_line

ONE = "/lines/line/operations/"
BODY = json.dumps(OFFER).encode()


@pytest.fixture
def token(site):
    new_line()
    return bearer()


def test_a_body_may_come_in_chunks(site, token):
    with request(site, ONE, token, iter([BODY[:9], BODY[9:]])) as response:
        assert response.status == 201


def test_a_body_in_chunks_is_bounded_too(site, token):
    with request(site, ONE, token, iter([b" " * 2**22, BODY])) as response:
        assert (response.status, json.load(response)["code"]) == (413, "too_large")


def test_bodies_that_stall_hold_up_nobody_else(site, token):
    headers = token | {"Content-Type": "application/json", "Content-Length": len(BODY)}
    with ExitStack() as stack:
        for _ in range(WORKER_THREADS + 1):
            stack.enter_context(connect(site)).request("POST", ROOT + ONE, BODY[:9], headers)
        with request(site, ONE, token, BODY) as response:
            assert json.load(response)["seq"] == 1


def test_an_odd_media_type_is_no_server_error(site, token):
    statuses = {}
    for name in ("Content-Type", "Accept"):
        for odd in ("charset=hex", "charset=utf-16", "charset=idna", "a*=none''%41", "q=é", '"'):
            headers = token | {name: f"application/json; {odd}"}
            with request(site, "/lines/line/journal/?op=%ff", headers) as response:
                statuses[name, odd] = response.status
    assert {sent: status for sent, status in statuses.items() if status >= 500} == {}


@pytest.mark.parametrize("route", WRITES)
def test_an_operation_does_not_wait_for_the_threads_of_the_pages(site, route):
    new_line()
    token, done = bearer(), threading.Event()
    for _ in range(WORKER_THREADS):
        asgi.application.streams.django.for_pages.submit(done.wait)
    try:
        with request(site, f"/lines/line/{route}", token, json.dumps(WRITES[route])) as response:
            assert response.status in (200, 201)
    finally:
        done.set()
