"""What an endpoint is sent, and in which order."""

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
from blockbook.webhooks.models import Endpoint, Owed


def _body(type: str, line_id: str, at: datetime, data: dict[str, Any]) -> str:
    payload = {"type": type, "timestamp": at.isoformat(), "line": line_id, "data": data}
    return json.dumps(payload, cls=DjangoJSONEncoder, separators=(",", ":"))


def _of_entry(endpoint: Endpoint, entry: Entry) -> Owed:
    type = f"entry.{entry.outcome}"
    with translation.override(settings.LANGUAGE_CODE):
        data = entry_data(entry, endpoint.line.layout.zone)
    body = _body(type, entry.line_id, entry.record.recorded_at, data)
    return Owed(message_id=f"msg_{entry.hash[:32]}", type=type, seq=entry.seq, body=body)


def owe_alert(alert: Alert, change: str) -> bool:
    """Call it with the line locked, so that it keeps its place among the entries."""
    listening = Endpoint.objects.filter(line=alert.line_id, alerts=True)
    if not (heads := list(listening.values_list("pk", "line__seq"))):
        return False
    type, message_id = f"alert.{change}", f"msg_{uuid.uuid4().hex}"
    with translation.override(settings.LANGUAGE_CODE):  # not that of whoever caused it
        body = _body(type, alert.line_id, timezone.now(), as_data(alert))
    Owed.objects.bulk_create(
        Owed(endpoint_id=pk, after=head, message_id=message_id, type=type, body=body)
        for pk, head in heads
    )
    return True


def next_for(endpoint: Endpoint) -> Owed | None:
    """A queued row or, for the entry after the cursor, one that is not saved."""
    queue = endpoint.owed.order_by("id")
    if not endpoint.entries:
        return queue.first()
    # The entry is read first: whatever was queued before it was written is then in sight too.
    entry = endpoint.line.entries.filter(seq__gt=endpoint.cursor).order_by("seq").first()
    if (queued := queue.first()) and queued.after <= endpoint.cursor:
        return queued
    return _of_entry(endpoint, entry) if entry else None
