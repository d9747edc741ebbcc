import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from blockbook.hall_clocks.addresses import target_of
from blockbook.hall_clocks.keeper import Keeper
from blockbook.webhooks import client, targets
from tests.api.calls import problem
from tests.hall_clocks.hall import CLOCK

JMRI = {"type": "time", "data": {"time": "2031-01-19T05:00:00Z", "rate": 4.0, "state": 4}}


@pytest.fixture
def server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked.append(self.path)
            status, body = running.answers[self.path]
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


def polled(api, server, source):
    api.post(CLOCK, {"follow": {"source": source, "url": server.url, "hall_network": True}})
    keeper = Keeper()
    keeper.round()
    keeper.pool.shutdown()
    keeper.round()
    return api.get(CLOCK).json()


def test_jmri_is_read_in_the_lines_zone(api, server):
    server.answers = {"/json/time": (200, JMRI)}
    reading = polled(api, server, "jmri")
    assert (reading["time"][11:19], reading["rate"], reading["paused"]) == ("06:00:00", 4, True)


def test_tellurians_only_clock_is_found(api, server, wait):
    time = {"time": "06:05", "speed": 6, "isRunning": True, "isRealtime": False}
    server.answers = {
        "/api/clocks/available": (200, ["Big hall"]),
        "/api/clocks/Big%20hall/Time": (200, time),
    }
    reading = polled(api, server, "tellurian")
    assert (reading["time"][11:19], reading["follow"]["name"]) == ("06:05:00", "Big hall")


@pytest.mark.parametrize("answer", [(302, JMRI), (200, JMRI | {"more": "x" * 20_000}), (200, 7)])
def test_a_redirect_or_a_long_answer_is_not_followed(api, server, answer):
    server.answers = {"/json/time": answer}
    assert polled(api, server, "jmri")["follow"]["trouble"] == "unreadable"
    assert server.asked == ["/json/time"]


@pytest.fixture
def resolves(monkeypatch):
    monkeypatch.setattr(client, "connect", lambda *args: pytest.fail("It connected."))
    return lambda *found: monkeypatch.setattr(targets, "resolve", lambda host, port: [*found])


@pytest.mark.parametrize("address", ["192.168.1.20", "10.1.1.1", "127.0.0.1", "::1", "fd12::1"])
def test_the_halls_network_must_be_allowed(resolves, address):
    resolves(address)
    assert target_of("http://clock.test", True).addresses() == [address]
    with pytest.raises(targets.ForbiddenAddress, match="hall's own network"):
        target_of("http://clock.test", False).addresses()


@pytest.mark.parametrize(
    "address",
    [
        *("169.254.169.254", "::ffff:169.254.169.254", "64:ff9b::a9fe:a9fe", "fe80::1"),
        *("fd00:ec2::254", "100.100.100.200", "168.63.129.16", "0.0.0.0", "224.0.0.1"),
    ],
)
def test_some_addresses_are_never_allowed(resolves, settings, address):
    settings.BLOCKBOOK_WEBHOOK_NETWORKS = ["169.254.0.0/16"]
    resolves("192.168.1.20", address)
    with pytest.raises(targets.ForbiddenAddress, match="never"):
        target_of("http://clock.test", True).addresses()


def test_the_address_is_checked_again_at_each_request(api, server, resolves, monkeypatch):
    found = iter([["192.168.1.20"], ["169.254.1.1"]])
    monkeypatch.setattr(targets, "resolve", lambda host, port: next(found))
    assert polled(api, server, "jmri")["follow"]["trouble"] == "forbidden"


@pytest.mark.parametrize("path", ["/json/time?state=4", "/json/power"])
def test_no_other_route_of_jmri_is_taken(api, resolves, path):
    resolves("192.168.1.20")
    follow = {"source": "jmri", "url": f"http://clock.test{path}", "hall_network": True}
    assert "/json/time" in problem(api.post(CLOCK, {"follow": follow}), 400)["detail"]
