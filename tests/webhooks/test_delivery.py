import threading
import time
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from standardwebhooks import Webhook

from blockbook.alerts.presenters import as_data
from blockbook.lines.models import Line
from blockbook.webhooks import client, delivery, jobs
from blockbook.webhooks.endpoints import add_endpoint, remove_endpoint, resend, set_active
from blockbook.webhooks.models import Endpoint
from tests.api.calls import Api, bearer
from tests.railway import new_line, work
from tests.webhooks.conftest import send


def remarks(line, count=1):
    return [work(line, "p1", "remark", text="Brouillard épais.").seq for _ in range(count)]


def seqs(receiver):
    return [payload["data"]["seq"] for payload in receiver.payloads]


def waited(endpoint):
    """How many seconds it was to wait. They have now passed."""
    endpoint.refresh_from_db()
    Endpoint.objects.update(due_at=timezone.now())
    return (endpoint.due_at - endpoint.attempts.latest("id").at).total_seconds()


def test_new_entries_arrive_signed_and_as_the_api_gives_them(line, listen):
    remarks(line)
    receiver = listen()
    endpoint = add_endpoint(line, receiver.url)
    remarks(line)
    work(line, "p2", "B", train="1")
    send()
    send()
    verified = [Webhook(endpoint.secret).verify(body, head) for head, body in receiver.received]
    assert [each["type"] for each in verified] == ["entry.accepted", "entry.refused"]
    assert [each["data"] for each in verified] == Api(bearer()).rows("/lines/line/journal/")[1:]


def test_an_alert_keeps_its_place_among_the_entries(line, listen):
    both, alerts, entries = listen(), listen(), listen()
    add_endpoint(line, both.url)
    add_endpoint(line, alerts.url, entries=False)
    add_endpoint(line, entries.url, alerts=False)
    work(line, "p1", "stop_traffic", reason="other")
    remarks(line)
    send()
    types = [payload["type"] for payload in both.payloads]
    assert types == ["entry.accepted", "alert.opened", "entry.accepted"]
    assert [payload["data"] for payload in alerts.payloads] == [as_data(line.alerts.get())]
    assert seqs(entries) == [1, 2]


def test_a_damaged_line_holds_up_no_other_line_s_endpoint(committing, listen):
    receiver = listen()
    for line in (new_line(id="a"), new_line(id="b")):
        add_endpoint(line, receiver.url)
        remarks(line)
    Line.objects.filter(pk="a").update(description="{")
    send()
    assert [payload["line"] for payload in receiver.payloads] == ["b"]


def test_a_failure_is_retried_later_under_the_same_id_and_nothing_overtakes(line, listen):
    receiver = listen(500, 503)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line, 2)
    send()
    send()
    assert seqs(receiver) == [1]
    assert 5 <= waited(endpoint) < 15
    send()
    assert 15 <= waited(endpoint) < 60
    send()
    assert seqs(receiver) == [1, 1, 1, 2]
    assert len(set(receiver.ids[:3])) == 1
    assert receiver.ids[3] != receiver.ids[0]
    assert [each.status for each in endpoint.attempts.order_by("id")] == [500, 503, 204, 204]
    assert Endpoint.objects.get().failures == 0


@pytest.mark.parametrize(("asked", "wait"), [("600", 600), ("9" * 50, 3600), ("soon", 5)])
def test_retry_after_is_heeded_up_to_an_hour(line, listen, asked, wait):
    endpoint = add_endpoint(line, listen(429, headers={"Retry-After": asked}).url)
    remarks(line)
    send()
    assert wait <= waited(endpoint) < wait + 30


def test_a_redirect_is_not_followed(line, listen):
    elsewhere = listen()
    endpoint = add_endpoint(line, listen(307, headers={"Location": elsewhere.url}).url)
    remarks(line)
    send()
    assert (endpoint.attempts.get().outcome, elsewhere.received) == ("rejected", [])


def test_gone_pauses_the_endpoint_and_resuming_loses_nothing(line, listen):
    receiver = listen(410)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line, 2)
    send()
    waited(endpoint)
    send()
    assert seqs(receiver) == [1]
    set_active(endpoint, True)
    send()
    assert seqs(receiver) == [1, 1, 2]


def test_an_answer_that_drips_is_cut_off(line, listen, monkeypatch):
    def drip(request):
        for _ in range(500):
            request.wfile.write(b"H")
            time.sleep(0.01)

    monkeypatch.setattr(client, "SECONDS_TO_ANSWER", 0.3)
    receiver, finished = listen(), threading.Event()
    receiver.before_answering = lambda request: (drip(request), finished.set())
    endpoint = add_endpoint(line, receiver.url)
    remarks(line)
    send()
    assert endpoint.attempts.get().outcome == "timeout"
    assert not finished.is_set()


@pytest.mark.usefixtures("committing")
def test_a_silent_endpoint_holds_up_neither_another_nor_the_journal(line, listen):
    silent, sound, released = listen(), listen(), threading.Event()
    silent.before_answering = lambda request: released.wait(20)
    stuck = add_endpoint(line, silent.url)
    remarks(line)
    threads = jobs.start_deliveries()
    assert silent.arrived.wait(20)
    add_endpoint(line, sound.url)
    remarks(line)
    send()
    assert (seqs(silent), seqs(sound), stuck.attempts.count()) == ([1], [2], 0)
    released.set()
    threads[0].join()
    assert seqs(silent) == [1, 2]


@pytest.mark.usefixtures("committing")
def test_workers_at_once_send_each_message_once_and_in_order(line, listen):
    receiver = listen()
    endpoint = add_endpoint(line, receiver.url)
    made = remarks(line, 20)
    workers = [threading.Thread(target=jobs._deliver, args=[endpoint.pk]) for _ in range(4)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert seqs(receiver) == made


@pytest.mark.usefixtures("committing")
def test_a_dead_workers_lease_runs_out_and_its_late_answer_changes_nothing(line, listen):
    receiver, released = listen(), threading.Event()
    receiver.before_answering = lambda request: len(receiver.received) > 1 or released.wait(20)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line, 2)
    [stalled] = jobs.start_deliveries()
    assert receiver.arrived.wait(20)
    assert delivery.claim(endpoint.pk) is None
    assert Endpoint.objects.get().leased_until <= timezone.now() + timedelta(seconds=30)
    Endpoint.objects.update(leased_until=timezone.now())
    send()
    released.set()
    stalled.join()
    assert seqs(receiver) == [1, 1, 2]
    assert (Endpoint.objects.get().cursor, endpoint.attempts.count()) == (2, 2)


@pytest.mark.usefixtures("committing")
def test_an_endpoint_may_be_removed_during_a_send(line, listen, caplog):
    receiver, released = listen(), threading.Event()
    receiver.before_answering = lambda request: released.wait(20)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line, 2)
    [sending] = jobs.start_deliveries()
    assert receiver.arrived.wait(20)
    remove_endpoint(endpoint)
    released.set()
    sending.join()
    assert (seqs(receiver), Endpoint.objects.count(), caplog.text) == ([1], 0, "")


def test_a_resend_repeats_the_message_once_and_never_doubles_one_still_owed(line, listen):
    receiver = listen(204, 500)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line, 2)
    send()
    for attempt in [*endpoint.attempts.all()] * 2:
        resend(attempt)
    remarks(line)
    send()
    assert seqs(receiver) == [1, 2, 2, 1, 3]
    assert (receiver.ids[3], receiver.received[3][1]) == (receiver.ids[0], receiver.received[0][1])


def test_the_log_keeps_the_latest_attempts(line, listen, monkeypatch):
    monkeypatch.setattr(delivery, "ATTEMPTS_KEPT", 3)
    endpoint = add_endpoint(line, listen().url)
    remarks(line, 5)
    send()
    assert sorted(attempt.seq for attempt in endpoint.attempts.all()) == [3, 4, 5]


@pytest.mark.usefixtures("committing")
def test_an_entry_asks_nothing_about_webhooks_and_a_busy_line_seldom_nudges(
    line, listen, monkeypatch
):
    nudges = []
    monkeypatch.setattr(jobs, "nudge", nudges.append)
    monkeypatch.setattr(jobs, "_quiet_until", {})
    monkeypatch.setattr(jobs, "SECONDS_BETWEEN_NUDGES", 3600)
    send()
    remarks(line, 3)
    assert len(nudges) == 1
    add_endpoint(line, listen().url)
    remarks(line)
    send()
    with CaptureQueriesContext(connection) as queries:
        remarks(line, 3)
    assert len(nudges) == 4
    assert [query for query in queries if "webhooks" in query["sql"]] == []
