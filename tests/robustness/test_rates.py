"""Rate limits, on a clock that moves only when the test moves it."""

import json
from urllib.parse import urlencode

import pytest
from django.test import Client

from blockbook.server import rate_limits
from blockbook.server.rate_limits import ADDRESS, CALLER, COSTLY, FAILURES, Asking, Rate, Rates
from tests.api.calls import REMARK, ROOT, bearer, connect
from tests.railway import new_line, new_person

STOP = {"op": "stop_traffic", "post": "p1", "reason": "obstruction"}
LINE = f"{ROOT}/lines/line/"


class Door:
    def __init__(self):
        self.now = 1000.0
        self.rates = Rates(lambda: self.now)

    def ask(self, target=LINE, status=200, method="GET", address="a", answer=(), **headers):
        """Whether it is let through, to be answered with `status`."""
        path, _, query = target.partition("?")
        scope = {"path": path, "query_string": query.encode(), "method": method}
        sent = [(name.encode(), value.encode()) for name, value in headers.items()]
        asking = Asking(scope | {"client": (address, 1), "headers": sent})
        if admitted := not self.rates.admit(asking):
            self.rates.learn(asking, {"status": status, "headers": answer})
        return admitted

    def admits(self, tries, *args, **kwargs):
        return sum(self.ask(*args, **kwargs) for _ in range(tries))


@pytest.fixture
def door():
    door = Door()
    door.ask(authorization="Bearer good", address="elsewhere")
    return door


def test_an_address_has_its_own_allowance_which_comes_back(door):
    assert door.admits(1100, "/sign-in/") == ADDRESS.at_once
    assert door.ask("/sign-in/", address="b")
    assert door.ask(authorization="Bearer good")
    door.now += 2
    assert door.admits(300, "/sign-in/") == 2 * ADDRESS.a_second


def test_made_up_credentials_gain_nothing(door):
    assert sum(door.ask("/healthz", cookie=f"sessionid={n % 3}") for n in range(1100)) == 1000
    tokens = (door.ask(status=401, address="b", authorization=f"Bearer {n}") for n in range(100))
    assert sum(tokens) == FAILURES.at_once
    assert door.ask(address="b", authorization="Bearer good")


def test_credentials_that_stop_working_are_a_strangers_again(door):
    assert door.admits(100, status=401, authorization="Bearer good") == FAILURES.at_once
    door.ask("/lines/line/", cookie="sessionid=s", address="elsewhere")
    away = {"answer": [(b"location", b"/sign-in/?next=/")], "cookie": "sessionid=s"}
    assert door.admits(1100, "/lines/line/", 302, address="b", **away) == ADDRESS.at_once + 1


def test_only_failed_sign_ins_count(door):
    assert door.admits(100, "/sign-in/", 302, "POST") == 100
    assert door.admits(100, "/sign-in/", 200, "POST") == FAILURES.at_once


@pytest.mark.parametrize(
    ("target", "more"),
    [
        ("figures/", {}),
        ("export/", {}),
        ("faults/?%66ormat=pdf", {}),
        ("posts/p1/books/block/", {"accept": "application/pdf"}),
        ("timetable/", {"method": "POST"}),
        ("", {"method": "PUT", "content-length": "100000"}),
    ],
)
def test_costly_routes_have_a_smaller_allowance(door, target, more):
    assert door.admits(70, LINE + target, authorization="Bearer good", **more) == COSTLY.at_once
    assert door.ask(LINE + "posts/p1/books/block/", authorization="Bearer good")


def test_reading_is_limited_and_entering_is_not(door):
    assert door.admits(CALLER.at_once + 9, authorization="Bearer good") == CALLER.at_once
    large = {"authorization": "Bearer good", "content-length": "100000"}
    for route in ("operations/", "operations/batch/"):
        assert door.admits(100, LINE + route, 201, "POST", **large) == 100


def test_a_fast_reader_is_not_held_up(door):
    for _ in range(3 * CALLER.at_once):
        door.now += 1 / 1900
        assert door.ask(authorization="Bearer good")


def test_what_is_remembered_is_bounded(door, monkeypatch):
    monkeypatch.setattr(rate_limits, "REMEMBERED", 10)
    for n in range(30):
        door.ask(address=str(n), authorization=f"Bearer {n}")
    assert len(door.rates.known) == len(door.rates.whole_at) == 10


def test_a_stop_gets_through_when_every_allowance_is_spent(site, monkeypatch):
    for name in ("CALLER", "ADDRESS", "COSTLY", "FAILURES"):
        monkeypatch.setattr(rate_limits, name, Rate(name, 1, 0.001))
    line, browser = new_line(), Client()
    browser.force_login(new_person("instructor", line, "administrator"))
    csrf = "c" * 32
    desk = {
        "Cookie": f"sessionid={browser.cookies['sessionid'].value}; csrftoken={csrf}",
        "X-CSRFToken": csrf,
        "Content-Type": "application/x-www-form-urlencoded",
    }

    def send(path, headers, body=None):
        headers = {"Content-Type": "application/json"} | headers
        sent = json.dumps(body) if isinstance(body, dict) else body
        with connect(site) as connection:
            connection.request("POST" if body else "GET", path, sent, headers)
            return connection.getresponse()

    assert send(LINE, {"Authorization": "Bearer wrong"}).status == 401
    refused = send(LINE + "operations/", token := bearer(), REMARK)
    assert (refused.status, refused.headers["Content-Type"]) == (429, "application/problem+json")
    assert 0 < int(refused.headers["Retry-After"]) <= 1000
    assert send(LINE + "state/?stop_traffic", token).status == 429

    assert send(LINE + "operations/", token, STOP).status == 201
    assert send(LINE + "operations/batch/", bearer(), {"operations": [STOP]}).status == 200
    pressed = {"steps": json.dumps([{"op": "stop_traffic"}]), "section": "s"}
    form = urlencode(pressed | {"reason": STOP["reason"]})
    assert send("/lines/line/posts/p1/operation/", desk, form).status == 204
    assert line.entries.filter(op="stop_traffic", outcome="accepted").count() == 3
    # The token has now shown itself good, and may replay a day.
    assert {send(LINE + "operations/", token, REMARK).status for _ in range(3)} == {201}
