"""Records that somebody has seen an alert. It stays open until its cause has gone."""

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from blockbook.alerts.models import Alert
from blockbook.alerts.signals import ACKNOWLEDGED, announce
from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from interlock import Layout, Role


def may_acknowledge(rights: Rights, layout: Layout) -> bool:
    return Role.SUPERVISOR in rights.roles or rights.has_every_role(layout)


def acknowledge(line: Line, rights: Rights, alert_id: int) -> Alert:
    """Acknowledges the alert, unless somebody has done so already."""
    if not may_acknowledge(rights, line.layout):
        raise PermissionDenied(_("Only a station master acknowledges an alert."))
    with locked(line.pk) as line:
        alert = get_object_or_404(line.alerts, pk=alert_id)
        if alert.acknowledged_at is None:
            alert.acknowledged_at, alert.acknowledged_by = line_clock(line), rights.actor.name
            alert.acknowledger_id = rights.actor.id
            alert.save()
            announce(alert, ACKNOWLEDGED)
            touch(line)
    return alert
