"""Renders an entry for other systems, which get it from the API or by webhook."""

from datetime import datetime, tzinfo
from typing import Any

from blockbook.journal.models import Entry
from blockbook.text.wording import spoken


def local(moment: datetime, zone: tzinfo) -> str:
    return moment.astimezone(zone).isoformat()


def entry_data(entry: Entry, zone: tzinfo) -> dict[str, Any]:
    """Uses no serializer, because a batch or a stream renders thousands of entries."""
    record, operation = entry.record, entry.record.operation
    refused = record.refused
    return {
        "seq": entry.seq,
        "op": entry.op,
        "post": entry.post,
        "section": entry.section or None,
        "train": entry.train or None,
        "time": local(operation.time, zone),
        "recorded_at": local(record.recorded_at, zone),
        "actor": operation.actor.name,
        "actor_id": operation.actor.id,
        "role": str(record.role),
        "outcome": entry.outcome,
        "flags": list(record.event.flags),
        "wording": entry.wording,
        "fields": dict(operation.fields),
        "facts": dict(record.event.facts),
        "code": refused and refused.code,
        "rule": refused and spoken(refused.rule),
        "detail": refused and spoken(refused.detail),
        "previous": record.previous,
        "hash": entry.hash,
    }
