"""Opens and closes alerts as the entries say."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from blockbook.alerts.models import Alert
from blockbook.alerts.signals import CLOSED, OPENED, announce
from blockbook.journal.models import Entry
from blockbook.journal.projection import register_projection
from blockbook.journal.registers import Register
from blockbook.lines.models import Line


@register_projection
class Alerts(Register[Alert]):
    model = Alert
    not_from_the_journal = (
        *("acknowledged_at", "acknowledged_by", "acknowledger_id"),
        *("mail_tried_at", "escalated_at"),
    )

    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.before_rebuild: dict[tuple[object, ...], Alert] | None = None

    @property
    def name(self) -> str:
        return _("the alerts")

    def rows(self) -> QuerySet[Alert]:
        return self.line.alerts.exclude(latest=None)

    def clear(self) -> None:
        self.before_rebuild = {(alert.opened_seq, *alert.cause): alert for alert in self.rows()}
        super().clear()

    def save(self, row: Alert) -> None:
        new = row.pk is None
        if self.before_rebuild is not None:
            earlier = self.before_rebuild.get((row.opened_seq, *row.cause), row)
            for name in self.not_from_the_journal:
                setattr(row, name, getattr(earlier, name))
        row.save()
        if self.before_rebuild is None:
            for change in [OPENED] * new + [CLOSED] * bool(row.closed_at):
                announce(row, change)

    def sections(self, entry: Entry) -> Iterable[str]:
        event = entry.record.event
        return {raised.section for raised in event.alerts} | {s.section for s in event.settles}

    def follow(self, entry: Entry) -> Iterable[Alert]:
        event, now = entry.record.event, entry.record.operation.now
        for settled in event.settles:
            for alert in self.open_on(settled.section):
                if settled.ends(alert.kind, alert.section, alert.subject):
                    alert.closed_at, alert.closed_seq = now, entry.seq
                    yield alert
        for raised in event.alerts:
            kind, section, subject = raised.kind, raised.section, raised.subject
            same = (a for a in self.open_on(section) if (a.kind, a.subject) == (kind, subject))
            alert = next(same, None) or Alert(
                line=self.line,
                kind=kind,
                section=section,
                subject=subject,
                opened_at=now,
                opened_seq=entry.seq,
            )
            alert.says, alert.latest_id = raised.says.to_json(), entry.pk
            yield alert
