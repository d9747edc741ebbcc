"""Far more than the limits allow is sent to a real server, whose peak memory is then read."""

import json
import re
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from blockbook.timetables.readers.limits import MB, UPLOAD
from tests.api.calls import ROOT, bearer, connect, request
from tests.conftest import needs
from tests.railway import new_line
from tests.robustness.test_rates import STOP
from tests.services import command, free_port
from tests.timetables.sheets import zipped

pytestmark = pytest.mark.slow

ONE, TIMETABLE = "/lines/line/operations/", "/lines/line/timetable/"
MOST_GROWTH = 150 * MB


def peak(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024


def status(site, path, headers, body=None):
    with request(site, path, headers, body) as response:
        return response.status


def uploads_that_never_end(site, token):
    almost = bytes(UPLOAD - 1)
    with ExitStack() as stack:
        for headers in [{}, token] * 10:
            connection = stack.enter_context(connect(site))
            connection.request(
                "POST", ROOT + TIMETABLE, almost, headers | {"Content-Length": UPLOAD}
            )
        with connection.getresponse() as last:
            assert (last.status, json.load(last)["code"]) == (503, "busy")
        assert status(site, ONE, token, json.dumps(STOP)) == 201


def a_length_past_the_limit(site, token):
    # Not a byte of the body is sent, so the answer cannot have waited for it.
    assert status(site, ONE, token | {"Content-Length": 10**12}, b"") == 413


def heads_that_never_end(site, token):
    port = int(site.rpartition(":")[2])
    for start, more in [(b"GET /", b"a"), (b"GET / HTTP/1.1\r\n", b"a: b\r\n")]:
        with socket.create_connection(("127.0.0.1", port), 20) as connection:
            with suppress(ConnectionError):
                connection.sendall(start + more * (24 * MB // len(more)))
            with suppress(ConnectionError):
                assert connection.recv(12) in (b"HTTP/1.1 431", b"")


def nesting(site, token):
    for body in (b"[" * 4 * MB, b'{"a":' * (MB // 2), b"[" * 17 + b"]" * 17):
        assert status(site, ONE, token, body) == 400


def a_zip_that_unpacks_to_too_much(site, token):
    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.zip"\r\n\r\n'
    body = part + zipped({"a.csv": bytes(160 * MB)}) + b"\r\n--b--\r\n"
    form = {"Content-Type": "multipart/form-data; boundary=b"}
    assert status(site, TIMETABLE, token | form, body) == 400


def test_what_is_past_a_limit_is_refused_in_bounded_memory(committing):
    needs("/proc", Path("/proc/self/status").exists())
    new_line()
    token, port = bearer(), free_port()
    site = f"http://127.0.0.1:{port}"
    with command("serve", "--port", port, port=port) as server:
        assert status(site, "/lines/line/state/", token) == 200
        at_rest = peak(server)
        for send in (
            uploads_that_never_end,
            a_length_past_the_limit,
            heads_that_never_end,
            nesting,
            a_zip_that_unpacks_to_too_much,
        ):
            send(site, token)
            assert peak(server) - at_rest < MOST_GROWTH, send.__name__
        assert status(site, "/lines/line/state/", token) == 200
