"""Rate limits, on a clock that moves only when the test moves it."""

import json
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse

from blockbook.server import rate_limits
from blockbook.server.operation_routes import line_of_operation
from blockbook.server.rate_limits import (
    ADDRESS,
    CALLER,
    COSTLY,
    FAILURES,
    Rate,
    RateLimiter,
    RequestInfo,
)
from tests.api.calls import REMARK, ROOT, bearer, connect
from tests.railway import new_line, new_person

STOP = {"op": "stop_traffic", "post": "p1", "reason": "obstruction"}
LINE = f"{ROOT}/lines/line/"


class Limiter:
    def __init__(self):
        self.now = 1000.0
        self.rates = RateLimiter(lambda: self.now)

    def ask(self, target=LINE, status=200, method="GET", address="a", answer=(), **headers):
        """Whether it is let through, to be answered with `status`."""
        path, _, query = target.partition("?")
        scope = {"path": path, "query_string": query.encode(), "method": method}
        sent = [(name.encode(), value.encode()) for name, value in headers.items()]
        request = RequestInfo(scope | {"client": (address, 1), "headers": sent})
        if admitted := not self.rates.admit(request):
            self.rates.learn(request, {"status": status, "headers": answer})
        return admitted

    def admits(self, tries, *args, **kwargs):
        return sum(self.ask(*args, **kwargs) for _ in range(tries))


@pytest.fixture
def limiter():
    limiter = Limiter()
    limiter.ask(authorization="Bearer good", address="elsewhere")
    return limiter


def test_an_address_has_its_own_allowance_which_comes_back(limiter):
    assert limiter.admits(1100, "/sign-in/") == ADDRESS.burst
    assert limiter.ask("/sign-in/", address="b")
    assert limiter.ask(authorization="Bearer good")
    limiter.now += 2
    assert limiter.admits(300, "/sign-in/") == 2 * ADDRESS.per_second


def test_made_up_credentials_gain_nothing(limiter):
    assert sum(limiter.ask("/healthz", cookie=f"sessionid={n % 3}") for n in range(1100)) == 1000
    tokens = (limiter.ask(status=401, address="b", authorization=f"Bearer {n}") for n in range(100))
    assert sum(tokens) == FAILURES.burst
    assert limiter.ask(address="b", authorization="Bearer good")


def test_credentials_that_stop_working_are_a_strangers_again(limiter):
    assert limiter.admits(100, status=401, authorization="Bearer good") == FAILURES.burst
    limiter.ask("/lines/line/", cookie="sessionid=s", address="elsewhere")
    away = {"answer": [(b"location", b"/sign-in/?next=/")], "cookie": "sessionid=s"}
    assert limiter.admits(1100, "/lines/line/", 302, address="b", **away) == ADDRESS.burst + 1


def test_only_failed_sign_ins_count(limiter):
    assert limiter.admits(100, "/sign-in/", 302, "POST") == 100
    assert limiter.admits(100, "/sign-in/", 200, "POST") == FAILURES.burst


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
def test_costly_routes_have_a_smaller_allowance(limiter, target, more):
    assert limiter.admits(70, LINE + target, authorization="Bearer good", **more) == COSTLY.burst
    assert limiter.ask(LINE + "posts/p1/books/block/", authorization="Bearer good")


def test_reading_is_limited_and_entering_is_not(limiter):
    assert limiter.admits(CALLER.burst + 9, authorization="Bearer good") == CALLER.burst
    large = {"authorization": "Bearer good", "content-length": "100000"}
    for route in ("operations/", "operations/batch/"):
        assert limiter.admits(100, LINE + route, 201, "POST", **large) == 100


def test_a_fast_reader_is_not_held_up(limiter):
    for _ in range(3 * CALLER.burst):
        limiter.now += 1 / 1900
        assert limiter.ask(authorization="Bearer good")


def test_what_is_remembered_is_bounded(limiter, monkeypatch):
    monkeypatch.setattr(rate_limits, "CACHE_SIZE", 10)
    for n in range(30):
        limiter.ask(address=str(n), authorization=f"Bearer {n}")
    assert len(limiter.rates.known) == len(limiter.rates.refilled_at) == 10


def test_the_server_knows_the_routes_that_take_operations():
    paths = [reverse(name, args=["line"]) for name in ("api:operations", "api:batch")]
    paths.append(reverse("operation", args=["line", "p1"]))
    assert [line_of_operation(path) for path in paths] == ["line"] * 3
    assert line_of_operation(reverse("api:journal", args=["line"])) is None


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
