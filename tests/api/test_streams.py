import json
from contextlib import ExitStack

import pytest
from django.conf import settings

from blockbook.db.storage import WORKER_THREADS
from blockbook.journal.writer import committed, enter
from blockbook.live import line_reader, stream_limits, streams
from blockbook.live.feed import RUN
from blockbook.people.models import Token
from blockbook.people.tokens import revoke
from tests.api.calls import OFFER, REMARK, Api, bearer, problem, request
from tests.railway import INSTRUCTOR, new_line, new_person, work
from tests.services import eventually

EVENTS = "/lines/line/events/"


@pytest.fixture
def served(site):
    return new_line()


def events(response):
    """Each event's id and entry, until the stream ends."""
    assert response.status == 200
    assert response.headers.get_content_type() == "text/event-stream"
    for text in response:
        name, _, value = text.decode().partition(": ")
        if name == "id":
            seq = int(value)
        elif name == "data":
            yield seq, json.loads(value)


def test_a_stream_starts_now_and_brings_each_entry_as_it_is_made(site, served):
    work(served, "p1", "remark", text="Before.")
    with request(site, EVENTS, bearer() | {"Accept": "text/event-stream"}) as response:
        coming = events(response)
        for op, outcome in (("A", "accepted"), ("B", "refused")):
            made = work(served, "p1", op, train="1", text="Two\nlines.")
            seq, entry = next(coming)
            assert (seq, entry["hash"], entry["outcome"]) == (made.seq, made.hash, outcome)


def test_a_stream_resumes_after_the_last_event_with_no_gap(site, served):
    enter(served.pk, INSTRUCTOR, [REMARK] * (RUN + 5))
    with request(site, EVENTS + "?after=0", bearer() | {"Last-Event-ID": "2"}) as response:
        enter(served.pk, INSTRUCTOR, [REMARK] * 100)
        wanted, coming = list(range(3, RUN + 106)), events(response)
        assert [next(coming)[0] for _ in wanted] == wanted


def test_an_entry_from_another_process_is_found(site, served, monkeypatch):
    monkeypatch.setattr(committed, "send_robust", lambda *args, **kwargs: None)
    monkeypatch.setattr(line_reader, "POLL_SECONDS", 0.02)
    with request(site, EVENTS, bearer()) as response:
        coming = events(response)
        for _ in range(2):
            assert work(served, "p1", "remark", text="Fog.").seq == next(coming)[0]


def test_a_revoked_token_gets_no_further_entry(site, served, monkeypatch):
    monkeypatch.setattr(streams, "TRUST_SECONDS", 0)
    with request(site, EVENTS, bearer()) as response:
        revoke(Token.objects.all())
        work(served, "p1", "A", train="1")
        assert list(events(response)) == []


@pytest.mark.parametrize("how", ["signs out", "loses the role", "is made inactive"])
def test_a_quiet_stream_ends_when_its_person(site, served, monkeypatch, how):
    monkeypatch.setattr(streams, "BEAT_SECONDS", 0.02)
    monkeypatch.setattr(streams, "TRUST_SECONDS", 0.02)
    person = new_person("viewer", served, "viewer")
    client = Api(person=person).client
    cookie = client.cookies[settings.SESSION_COOKIE_NAME]
    with request(site, EVENTS, {"Cookie": f"{cookie.key}={cookie.value}"}) as response:
        coming = events(response)
        assert work(served, "p1", "A", train="1").seq == next(coming)[0]
        if how == "signs out":
            client.logout()
        elif how == "loses the role":
            person.appointments.all().delete()
        else:
            person.is_active = False
            person.save()
        assert list(coming) == []


def test_requests_are_served_with_more_streams_open_than_threads(site, served):
    token = bearer()
    with ExitStack() as stack:
        opened = [
            stack.enter_context(request(site, EVENTS, token)) for _ in range(WORKER_THREADS * 3)
        ]
        with request(site, "/lines/line/operations/", token, json.dumps(OFFER)) as response:
            assert response.status == 201
        assert {next(events(response))[0] for response in opened} == {1}


def test_streams_past_the_limits_are_refused_until_one_closes(site, served, monkeypatch):
    monkeypatch.setattr(stream_limits, "MOST_FOR_A_CALLER", 2)
    monkeypatch.setattr(stream_limits, "MOST_STREAMS", 3)
    one, other = bearer(), bearer()

    def status(token):
        with request(site, EVENTS, token) as response:
            assert response.status == 200 or json.load(response)["code"] == "too_many_streams"
            return response.status

    with request(site, EVENTS, one), request(site, EVENTS, one):
        assert status(one) == 429
        with request(site, EVENTS, other) as third:
            assert (third.status, status(other)) == (200, 503)
    eventually(lambda: status(one) == 200, seconds=20)


def test_a_server_that_cannot_stream_gives_what_there_is(api, line):
    work(line, "p1", "A", train="1")
    assert "id: 1\ndata: {" in api.get(EVENTS + "?after=0").text


def test_a_last_event_id_must_be_a_seq(api, line):
    problem(api.get(EVENTS, **{"Last-Event-ID": "x", "Accept": "text/event-stream"}), 400)
