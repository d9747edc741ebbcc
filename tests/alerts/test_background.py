import json
import socket

import pytest
from standardwebhooks import Webhook

from blockbook.background.scheduler import running_jobs
from blockbook.webhooks.endpoints import add_endpoint
from tests.alerts.running import UNDER_WAY, worked
from tests.api.calls import OFFER, bearer, request
from tests.railway import new_line
from tests.services import command, eventually, free_port
from tests.webhooks.receiver import Receiver

LOOPBACK = "127.0.0.1/32"


def test_without_redis_serve_runs_the_watchdogs_itself(committing):
    line = worked(new_line("telephone"), *UNDER_WAY, hours=1)
    with running_jobs():
        assert eventually(line.alerts.first).kind == "train_overdue"


@pytest.mark.slow
def test_through_celery_an_overdue_train_gives_one_alert_and_a_signed_webhook(
    committing, redis_server, settings
):
    settings.BLOCKBOOK_WEBHOOK_NETWORKS = [LOOPBACK]
    env = {"REDIS_URL": redis_server.url, "BLOCKBOOK_WEBHOOK_NETWORKS": LOOPBACK}
    line = new_line("telephone")
    with Receiver() as receiver, command("worker", **env), command("beat", **env):
        endpoint = add_endpoint(line, receiver.url, entries=False)
        worked(line, *UNDER_WAY, hours=1)
        eventually(lambda: receiver.received)
        worked(line, "p2 D train=7 complete=true", "p1 Dz train=7")
        eventually(lambda: receiver.received[1:])
    told = [Webhook(endpoint.secret).verify(body, dict(head)) for head, body in receiver.received]
    assert [each["type"] for each in told] == ["alert.opened", "alert.closed"]
    assert told[0]["data"]["kind"] == line.alerts.get().kind == "train_overdue"


@pytest.mark.slow
def test_entries_are_taken_while_the_broker_is_silent(committing):
    new_line("telephone")
    port = free_port()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        with (
            command("serve", "--port", port, port=port, REDIS_URL=url),
            request(
                f"http://127.0.0.1:{port}", "/lines/line/operations/", bearer(), json.dumps(OFFER)
            ) as answer,
        ):
            assert answer.status == 201
