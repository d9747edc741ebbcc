"""Sends webhooks soon after a commit, and at intervals for any that were missed."""

import threading
import time
from typing import Any

from django.db import connection, transaction

from blockbook.alerts.models import Alert
from blockbook.background.jobs import job, logging_failure, nudge
from blockbook.webhooks.delivery import deliver
from blockbook.webhooks.messages import queue_alert
from blockbook.webhooks.models import Endpoint

SECONDS_BETWEEN_NUDGES = 1.0

_lines_with_work: set[str] = set()
"""This is only a hint from the last run, because the write path must not query for it."""
_quiet_until: dict[str, float] = {}


@job("blockbook.webhooks.chores.send_webhooks", every=2)
def send_webhooks() -> None:
    start_deliveries()


def start_deliveries() -> list[threading.Thread]:
    """Starts a thread for each endpoint that is due.

    Nothing waits for them, so a dead endpoint holds up neither the others nor the next job.
    If the process ends first, the lease runs out and another one carries on.
    """
    due = dict(Endpoint.objects.due().values_list("pk", "line"))
    _lines_with_work.clear()
    _lines_with_work.update(due.values())
    threads = [
        threading.Thread(target=_deliver, args=(pk,), name=f"webhook-{pk}", daemon=True)
        for pk in due
    ]
    for thread in threads:
        thread.start()
    return threads


def _deliver(endpoint_id: int) -> None:
    with logging_failure(f"Sending to webhook endpoint {endpoint_id}"):
        deliver(endpoint_id)
    connection.close()


def send_soon() -> None:
    transaction.on_commit(lambda: nudge(send_webhooks), robust=True)


def on_entries(line_id: str, **kwargs: Any) -> None:
    now = time.monotonic()
    if line_id in _lines_with_work or now >= _quiet_until.get(line_id, 0):
        _quiet_until[line_id] = now + SECONDS_BETWEEN_NUDGES
        nudge(send_webhooks)


def on_alert(alert: Alert, change: str, **kwargs: Any) -> None:
    if queue_alert(alert, change):
        send_soon()
