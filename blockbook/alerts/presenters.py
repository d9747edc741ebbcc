"""Renders an alert for the API and for webhooks."""

from datetime import datetime
from typing import Any

from blockbook.alerts.models import Alert


def as_data(alert: Alert) -> dict[str, Any]:
    def stamp(moment: datetime | None) -> str | None:
        return moment.astimezone(alert.line.layout.zone).isoformat() if moment else None

    return {
        "id": alert.pk,
        "kind": alert.kind,
        "severity": alert.severity,
        "section": alert.section,
        "subject": alert.subject,
        "detail": str(alert),
        "open": alert.closed_at is None,
        "opened_at": stamp(alert.opened_at),
        "opened_seq": alert.opened_seq,
        "closed_at": stamp(alert.closed_at),
        "closed_seq": alert.closed_seq,
        "acknowledged_at": stamp(alert.acknowledged_at),
        "acknowledged_by": alert.acknowledged_by,
        "acknowledger_id": alert.acknowledger_id or None,
        "escalated_at": stamp(alert.escalated_at),
    }
