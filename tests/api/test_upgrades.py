"""Java's HttpClient offers to change to HTTP/2 with every request."""

import json

import pytest

from tests.api.calls import REMARK, ROOT, bearer, connect
from tests.railway import new_line

ONE = ROOT + "/lines/line/operations/"
BODY = json.dumps(REMARK).encode()
OFFERED = {
    "Connection": "Upgrade, HTTP2-Settings",
    "Upgrade": "h2c",
    "HTTP2-Settings": "AAEAAEAAAAIAAAAA",
    "Content-Type": "application/json",
}


@pytest.mark.parametrize(
    ("body", "more"),
    [
        (BODY, {}),
        ([BODY[:9], BODY[9:]], {}),
        (b" " * 300_000 + BODY, {}),
        (BODY, {"Connection": "close, Upgrade"}),
        (BODY, {"Expect": "100-continue"}),
    ],
    ids=["whole", "chunked", "large", "closing", "expecting"],
)
def test_a_post_that_offers_an_upgrade_keeps_its_body(site, body, more):
    new_line()
    headers = bearer() | OFFERED | more
    with connect(site) as connection:
        for seq in (1, 2):
            connection.request("POST", ONE, body, headers)
            response = connection.getresponse()
            assert (response.status, json.load(response).get("seq")) == (201, seq)


def test_requests_that_arrive_together_are_each_answered_once(site):
    new_line()
    headers = bearer() | OFFERED | {"Host": "localhost", "Content-Length": len(BODY)}
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    post = f"POST {ONE} HTTP/1.1\r\n{head}\r\n".encode() + BODY
    last = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"
    with connect(site) as connection:
        connection.send(post + post + last)
        with connection.sock.makefile("rb") as answers:
            statuses = [each[:3] for each in answers.read().split(b"HTTP/1.1 ")[1:]]
    assert statuses == [b"201", b"201", b"200"]
