"""Alerts and clock changes in the stream, for those who ask."""

import json

import pytest

from blockbook.live import streams
from blockbook.people.models import Token
from blockbook.people.tokens import revoke
from blockbook.training.clock import set_clock
from tests.api.calls import Api, bearer, problem, request
from tests.railway import INSTRUCTOR, new_line, work

EVENTS = "/lines/line/events/"


def events(lines):
    """Each event's name and data. Only an entry may have an id."""
    fields = {}
    for text in lines:
        name, _, value = text.decode().strip().partition(": ")
        fields[name] = value
        if name == "data":
            assert ("id" in fields) != ("event" in fields)
            yield fields.get("event", "entry"), json.loads(value)
        if not text.strip():
            fields = {}


def stop(line):
    return work(line, "p1", "stop_traffic", reason="other", text="A cow.")


def resume(line):
    for post in ("p1", "p2"):
        work(line, post, "confirm_clear")
    assert work(line, "p1", "resume_traffic", text="It has gone.").outcome == "accepted"


def next_alert(coming):
    return next(data for name, data in coming if name == "alert")


def test_an_alert_follows_its_entry_and_comes_again_at_each_change(site):
    line, token = new_line(), bearer()
    with request(site, EVENTS + "?alerts=true", token) as response:
        coming, entry = events(response), stop(line)
        assert next(coming)[1]["hash"] == entry.hash
        (listed,) = Api(token).rows("/lines/line/alerts/")
        assert next(coming) == ("alert", listed)
        seen = Api(token).post(f"/lines/line/alerts/{listed['id']}/acknowledge/", {}).json()
        assert next(coming) == ("alert", seen)
        resume(line)
        assert next_alert(coming)["open"] is False


def test_a_reader_starts_with_the_open_alerts_and_learns_what_closed_while_away(site):
    line, token = new_line(), bearer()
    left_at = stop(line).seq
    resume(line)
    with request(site, f"{EVENTS}?alerts=true&after={left_at}", token) as response:
        coming = events(response)
        assert [next(coming)[0] for _ in range(3)] == ["entry"] * 3
        assert next(coming)[1]["open"] is False
    again = stop(line)
    with request(site, EVENTS + "?alerts=true", token) as response:
        assert next_alert(events(response))["opened_seq"] == again.seq


def test_the_clock_comes_at_the_start_and_when_it_is_changed(site):
    line, token = new_line(), bearer()
    with request(site, EVENTS + "?clock=true", token) as response:
        coming = events(response)
        assert next(coming)[1]["paused"] is False
        stop(line)
        assert next(coming)[0] == "entry"
        reading = Api(token).post("/lines/line/clock/", {"paused": True, "rate": 4}).json()
        assert next(coming) == ("clock", reading)


def test_a_reader_who_does_not_ask_gets_only_entries(site):
    line = new_line()
    with request(site, EVENTS, bearer()) as response:
        coming = events(response)
        stop(line)
        set_clock(line, INSTRUCTOR, paused=True)
        resume(line)
        assert [next(coming)[0] for _ in range(4)] == ["entry"] * 4


def test_a_revoked_token_hears_of_no_change(site, monkeypatch):
    monkeypatch.setattr(streams, "TRUST_SECONDS", 0)
    line = new_line()
    with request(site, EVENTS + "?clock=true", bearer()) as response:
        revoke(Token.objects.all())
        set_clock(line, INSTRUCTOR, paused=True)
        assert [data["paused"] for _name, data in events(response)] == [False]


def test_a_server_that_cannot_stream_gives_them_too(api, line):
    stop(line)
    answer = api.get(EVENTS + "?alerts=true&clock=true", **{"Last-Event-ID": "0"}).content
    assert [name for name, _data in events(answer.splitlines())] == ["entry", "clock", "alert"]


@pytest.mark.parametrize("name", ["alerts", "clock"])
def test_an_unclear_request_is_refused(api, line, name):
    assert problem(api.get(f"{EVENTS}?{name}=perhaps"), 400)["field"] == name
