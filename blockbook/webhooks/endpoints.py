"""Adds, pauses and removes a line's endpoints, for the page and for the API."""

import base64
import secrets

from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.db.transactions import writing
from blockbook.journal.locks import locked
from blockbook.lines.models import Line
from blockbook.webhooks.jobs import send_soon
from blockbook.webhooks.models import Attempt, Endpoint
from blockbook.webhooks.sealing import seal
from blockbook.webhooks.targets import BadTarget, Target

MOST_ENDPOINTS = 10


class BadEndpoint(ValueError):
    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field = field


def add_endpoint(line: Line, url: str, entries: bool = True, alerts: bool = True) -> Endpoint:
    """Adds an endpoint, which is sent what happens from now on. Raises `BadEndpoint`."""
    if not entries and not alerts:
        raise BadEndpoint("entries", _("Choose entries, alerts or both."))
    try:
        Target.of(url).addresses()
    except BadTarget as error:
        raise BadEndpoint("url", str(error)) from None
    sealed = seal("whsec_" + base64.b64encode(secrets.token_bytes(32)).decode())
    with locked(line.pk) as line:
        if line.endpoints.count() >= MOST_ENDPOINTS:
            words = _("A line has at most %(most)d endpoints.") % {"most": MOST_ENDPOINTS}
            raise BadEndpoint("url", words)
        return line.endpoints.create(
            url=url, sealed_secret=sealed, entries=entries, alerts=alerts, cursor=line.seq
        )


def set_active(endpoint: Endpoint, active: bool) -> None:
    """A paused endpoint loses nothing. Making one active also cuts its back-off short."""
    with writing():
        Endpoint.objects.filter(pk=endpoint.pk).update(active=active, due_at=timezone.now())
        send_soon()


def remove_endpoint(endpoint: Endpoint) -> None:
    # Both locks are taken, so that no alert or attempt is added while their rows are deleted.
    with locked(endpoint.line_id, even_archived=True):
        if held := Endpoint.objects.select_for_update().filter(pk=endpoint.pk).first():
            held.delete()


def resend(attempt: Attempt) -> None:
    """Queues the attempt's message again, unless it is still pending, and ends the back-off."""
    with locked(attempt.endpoint.line_id) as line:
        endpoint = line.endpoints.select_for_update().filter(pk=attempt.endpoint_id).first()
        if endpoint is None:
            return
        if attempt.seq is None or attempt.seq <= endpoint.cursor:
            row = attempt.contents() | {"after": line.seq}
            endpoint.queue.get_or_create(message_id=attempt.message_id, defaults=row)
            endpoint.set_aside.filter(message_id=attempt.message_id).delete()
        endpoint.due_at = timezone.now()
        endpoint.save(update_fields=["due_at"])
        send_soon()


def resend_set_aside(endpoint: Endpoint) -> None:
    """Queues all that was set aside, in its order, and ends the back-off."""
    with locked(endpoint.line_id) as line:
        if not (held := line.endpoints.select_for_update().filter(pk=endpoint.pk).first()):
            return
        for message in held.set_aside.order_by("id"):
            row = message.contents() | {"after": line.seq}
            held.queue.get_or_create(message_id=message.message_id, defaults=row)
        held.set_aside.all().delete()
        held.due_at = timezone.now()
        held.save(update_fields=["due_at"])
        send_soon()
