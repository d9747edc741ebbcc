"""`blockbook.asgi:application` under a stock uvicorn behaves as it does under `serve`."""

import json
import threading
import time

import pytest
import uvicorn

from blockbook.asgi import application
from blockbook.server import runner
from tests.alerts.running import UNDER_WAY, worked
from tests.api.calls import REMARK, ROOT, bearer, connect, request
from tests.railway import new_line
from tests.services import eventually


@pytest.fixture
def serve(committing):
    listener, started = runner.listen(runner.LOOPBACK, 0), []

    def serve(lifespan="off"):
        config = uvicorn.Config(application, lifespan=lifespan, ws="none", log_config=None)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        started.append((server, thread))
        eventually(lambda: server.started or not thread.is_alive())
        assert server.started
        return runner.address(listener)

    yield serve
    for server, thread in started:
        server.should_exit = True
        thread.join(10)
        assert not thread.is_alive()


def test_a_body_that_comes_in_pieces_is_read_whole(serve):
    def pieces(body):
        yield body[:10]
        time.sleep(0.1)
        yield body[10:]

    new_line()
    body = pieces(json.dumps(REMARK).encode())
    with request(serve(), "/lines/line/operations/", bearer(), body) as answer:
        assert answer.status == 201


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Content-Length": str(5 * 2**20)}, 413),
        ({"Content-Type": "application/json; charset=rot13"}, 415),
        ({"X-Padding": "x" * 70_000}, 431),
    ],
)
def test_the_limits_hold(serve, headers, status):
    with connect(serve()) as connection:
        connection.request("POST", f"{ROOT}/lines/", headers=headers)
        answer = connection.getresponse()
        assert (answer.status, json.load(answer)["status"]) == (status, status)


def test_the_jobs_run_during_its_lifespan(serve):
    line = worked(new_line("telephone"), *UNDER_WAY, hours=1)
    serve(lifespan="on")
    assert eventually(line.alerts.first).kind == "train_overdue"
