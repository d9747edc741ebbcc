"""Builds an endpoint's messages, and decides their order."""

import json
import uuid
from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone, translation

from blockbook.alerts.models import Alert
from blockbook.alerts.presenters import as_data
from blockbook.journal.models import Entry
from blockbook.journal.presenters import entry_data
from blockbook.webhooks.models import Endpoint, QueuedMessage


def _body(type: str, line_id: str, at: datetime, data: dict[str, Any]) -> str:
    payload = {"type": type, "timestamp": at.isoformat(), "line": line_id, "data": data}
    return json.dumps(payload, cls=DjangoJSONEncoder, separators=(",", ":"))


def _of_entry(endpoint: Endpoint, entry: Entry) -> QueuedMessage:
    type = f"entry.{entry.outcome}"
    with translation.override(settings.LANGUAGE_CODE):
        data = entry_data(entry, endpoint.line.layout.zone)
    body = _body(type, entry.line_id, entry.record.recorded_at, data)
    return QueuedMessage(message_id=f"msg_{entry.hash[:32]}", type=type, seq=entry.seq, body=body)


def queue_alert(alert: Alert, change: str) -> bool:
    """Queues an alert. The line must be locked, so that it keeps its place among the entries."""
    listening = Endpoint.objects.filter(line=alert.line_id, alerts=True)
    if not (heads := list(listening.values_list("pk", "line__seq"))):
        return False
    type, message_id = f"alert.{change}", f"msg_{uuid.uuid4().hex}"
    with translation.override(settings.LANGUAGE_CODE):  # The request's language must not leak.
        body = _body(type, alert.line_id, timezone.now(), as_data(alert))
    QueuedMessage.objects.bulk_create(
        QueuedMessage(endpoint_id=pk, after=head, message_id=message_id, type=type, body=body)
        for pk, head in heads
    )
    return True


def next_for(endpoint: Endpoint) -> QueuedMessage | None:
    """Returns a queued message, or an unsaved one for the entry after the cursor."""
    queue = endpoint.queue.order_by("id")
    if not endpoint.entries:
        return queue.first()
    # The entry is read first: whatever was queued before it was written is then in sight too.
    entry = endpoint.line.entries.filter(seq__gt=endpoint.cursor).order_by("seq").first()
    if (queued := queue.first()) and queued.after <= endpoint.cursor:
        return queued
    return _of_entry(endpoint, entry) if entry else None
