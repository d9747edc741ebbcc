"""Sends one endpoint's pending messages. A lease allows only one worker, which keeps the order."""

import logging
import random
import time
import uuid
from dataclasses import replace
from datetime import datetime, timedelta
from http import HTTPStatus

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from blockbook.db.transactions import writing
from blockbook.webhooks import client, messages, sealing
from blockbook.webhooks.models import Endpoint, Outcome, QueuedMessage

LEASE = timedelta(seconds=30)
"""A lease lasts twice as long as an attempt may take. After that, its worker counts as dead."""
WAITS = (5, 15, 60, 300, 900, 1800, 3600)
ATTEMPTS_KEPT = 1000
MOST_REJECTIONS = 8
NOT_THE_MESSAGE = (408, 410, 429, 502, 503, 504)
"""These statuses say that the receiver is busy or away, so the next message would fare alike."""

logger = logging.getLogger(__name__)


def deliver(endpoint_id: int) -> None:
    """Sends until nothing is pending or an attempt fails. It must not run in a transaction."""
    # The loop claims again, because a message that came while the lease was held got no worker.
    while lease := claim(endpoint_id):
        sent = 0
        while _send_next(endpoint_id, lease):
            sent += 1
        with writing():
            _leased(endpoint_id, lease).update(lease=None, leased_until=timezone.now())
        if not sent:
            return


def claim(endpoint_id: int) -> uuid.UUID | None:
    lease, due = uuid.uuid4(), Endpoint.objects.due().filter(pk=endpoint_id)
    if not due.exists():
        return None
    with writing():
        return lease if due.update(lease=lease, leased_until=timezone.now() + LEASE) else None


def back_off(failures: int, asked: int = 0) -> timedelta:
    """Adds jitter, so that endpoints which failed together do not retry together."""
    usual = WAITS[min(failures, len(WAITS)) - 1] * random.uniform(1, 1.1)
    return timedelta(seconds=max(usual, min(asked, WAITS[-1])))


def _leased(endpoint_id: int, lease: uuid.UUID) -> QuerySet[Endpoint]:
    return Endpoint.objects.filter(pk=endpoint_id, lease=lease)


def _send_next(endpoint_id: int, lease: uuid.UUID) -> bool:
    endpoint = _leased(endpoint_id, lease).filter(active=True).select_related("line").first()
    if not endpoint or not (message := messages.next_for(endpoint)):
        return False
    if connection.vendor == "postgresql":
        connection.close()  # Slow receivers would otherwise empty the pool.
    at, started = timezone.now(), time.monotonic()
    answer = client.post(endpoint, message)
    with writing():
        if not (endpoint := _leased(endpoint_id, lease).select_for_update(no_key=True).first()):
            return False  # It was removed, or another worker took over and will resend.
        answer = _counted(endpoint, answer)
        _log(endpoint, message, answer, at, time.monotonic() - started)
        _record_outcome(endpoint, message, answer)
        endpoint.leased_until = timezone.now() + LEASE
        endpoint.sealed_secret = sealing.renewed(endpoint.sealed_secret)
        endpoint.save()
    return answer.outcome is Outcome.DELIVERED


def _log(
    endpoint: Endpoint, message: QueuedMessage, answer: client.Answer, at: datetime, seconds: float
) -> None:
    endpoint.attempts_made += 1
    endpoint.attempts.create(
        number=endpoint.attempts_made,
        at=at,
        milliseconds=round(seconds * 1000),
        outcome=answer.outcome,
        status=answer.status,
        detail=answer.detail,
        **message.contents(),
    )
    endpoint.attempts.filter(number__lte=endpoint.attempts_made - ATTEMPTS_KEPT).delete()


def _counted(endpoint: Endpoint, answer: client.Answer) -> client.Answer:
    """Counts a rejection that may be the message's own fault, and gives up at the last one."""
    if answer.outcome is Outcome.REJECTED and answer.status not in NOT_THE_MESSAGE:
        endpoint.rejections += 1
        if endpoint.rejections >= MOST_REJECTIONS:
            return replace(answer, outcome=Outcome.SET_ASIDE)
    return answer


def _record_outcome(endpoint: Endpoint, message: QueuedMessage, answer: client.Answer) -> None:
    if answer.outcome is not Outcome.DELIVERED:
        endpoint.failures += 1
        endpoint.due_at = timezone.now() + back_off(endpoint.failures, answer.retry_after)
        if answer.status == HTTPStatus.GONE:  # In Standard Webhooks, 410 means "send no more".
            endpoint.active = False
        if answer.outcome is not Outcome.SET_ASIDE:
            return
        endpoint.set_aside.get_or_create(message_id=message.message_id, defaults=message.contents())
        endpoint.due_at = timezone.now() + back_off(1, answer.retry_after)
        logger.warning("Webhook endpoint %s: %s is set aside.", endpoint.pk, message.message_id)
    endpoint.failures = endpoint.rejections = 0
    if message.pk:
        message.delete()
    else:
        assert message.seq is not None
        endpoint.cursor = message.seq
