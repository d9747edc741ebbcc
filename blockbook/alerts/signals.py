from django.dispatch import Signal

from blockbook.alerts.models import Alert

OPENED, ACKNOWLEDGED, CLOSED = "opened", "acknowledged", "closed"

alert_changed = Signal()
"""This is sent with `alert` and `change`, inside the transaction that locks the alert's line."""


def announce(alert: Alert, change: str) -> None:
    alert_changed.send(Alert, alert=alert, change=change)
