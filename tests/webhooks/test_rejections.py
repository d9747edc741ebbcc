from datetime import timedelta
from email.utils import format_datetime

import pytest
from django.utils import timezone

from blockbook.webhooks.delivery import MOST_REJECTIONS
from blockbook.webhooks.endpoints import add_endpoint, resend
from tests.api.calls import Api, bearer
from tests.railway import new_person, work
from tests.webhooks.conftest import send
from tests.webhooks.test_delivery import remarks, seqs, waited


def tries(endpoint, count=MOST_REJECTIONS):
    for _ in range(count):
        send()
        waited(endpoint)


def test_a_rejected_message_is_set_aside_shown_and_sent_again(line, listen, client, caplog):
    receiver = listen(*[400] * MOST_REJECTIONS)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line, 2)
    tries(endpoint, MOST_REJECTIONS + 1)
    assert seqs(receiver) == [1] * MOST_REJECTIONS + [2]
    assert receiver.ids[0] in caplog.text
    assert Api(bearer()).rows("/lines/line/webhooks/")[0]["set_aside"] == 1
    client.force_login(new_person("anna", is_admin=True))
    assert "1 message was rejected again" in client.get("/lines/line/webhooks/").text
    client.post(f"/lines/line/webhooks/{endpoint.pk}/", {"do": "resend"})
    send()
    assert (receiver.ids[-1], receiver.received[-1][1]) == (
        receiver.ids[0],
        receiver.received[0][1],
    )
    assert not endpoint.set_aside.exists()


def test_an_alert_is_set_aside_too_and_its_attempt_resends_it(line, listen):
    receiver = listen(*[500] * MOST_REJECTIONS)
    endpoint = add_endpoint(line, receiver.url, entries=False)
    work(line, "p1", "stop_traffic", reason="other")
    tries(endpoint)
    assert (endpoint.queue.count(), endpoint.set_aside.count()) == (0, 1)
    resend(endpoint.attempts.get(outcome="set_aside"))
    assert (endpoint.queue.count(), endpoint.set_aside.count()) == (1, 0)


@pytest.mark.parametrize("status", [429, 503])
def test_an_outage_sets_nothing_aside(line, listen, status):
    receiver = listen(*[status] * MOST_REJECTIONS, 400)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line)
    tries(endpoint, MOST_REJECTIONS + 2)
    assert endpoint.attempts.latest("id").outcome == "delivered"
    assert not endpoint.set_aside.exists()


@pytest.mark.parametrize(("ahead", "wait"), [(600, 590), (-600, 5), (10**9, 3600)])
def test_retry_after_may_be_a_date(line, listen, ahead, wait):
    date = format_datetime(timezone.now() + timedelta(seconds=ahead), usegmt=True)
    endpoint = add_endpoint(line, listen(503, headers={"Retry-After": date}).url)
    remarks(line)
    send()
    assert wait <= waited(endpoint) < wait + 30
