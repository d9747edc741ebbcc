"""Opening and closing alerts as the entries say."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from blockbook.alerts.models import Alert
from blockbook.journal.followers import Follower, follows_the_journal
from blockbook.journal.models import Entry
from blockbook.lines.models import Line

Cause = tuple[str, str, str]


def _content(alert: Alert) -> tuple[Any, ...]:
    return (
        *(alert.opened_seq, alert.opened_at, alert.closed_seq, alert.closed_at),
        *(alert.kind, alert.section, alert.subject, alert.latest_id),
        json.dumps(alert.says, sort_keys=True),
    )


@follows_the_journal
class Alerts(Follower):
    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.stored: Counter[tuple[Any, ...]] = Counter()
        self.due: list[Alert] = []
        self.open: dict[Cause, Alert] = {}

    @property
    def name(self) -> str:
        return _("the alerts")

    def add(self, entries: Sequence[Entry]) -> None:
        for entry in entries:
            event, now = entry.record.event, entry.record.operation.now
            for settled in event.settles:
                ended = self.line.alerts.open().filter(kind=settled.kind, section=settled.section)
                if settled.subject is not None:
                    ended = ended.filter(subject=settled.subject)
                ended.update(closed_at=now, closed_seq=entry.seq)
            for alert in event.alerts:
                latest = {"says": alert.says.to_json(), "latest": entry}
                Alert.objects.update_or_create(
                    line=self.line,
                    kind=alert.kind,
                    section=alert.section,
                    subject=alert.subject,
                    closed_at=None,
                    defaults=latest,
                    create_defaults=latest | {"opened_at": now, "opened_seq": entry.seq},
                )

    def clear(self) -> None:
        self.line.alerts.all().delete()

    def take_stock(self) -> None:
        self.stored.update(map(_content, self.line.alerts.all()))

    def compare(self, entries: Sequence[Entry]) -> None:
        for entry in entries:
            event, now = entry.record.event, entry.record.operation.now
            for settled in event.settles:
                for cause in [cause for cause in self.open if settled.ends(*cause)]:
                    ended = self.open.pop(cause)
                    ended.closed_at, ended.closed_seq = now, entry.seq
            for raised in event.alerts:
                cause = kind, section, subject = raised.kind, raised.section, raised.subject
                if (alert := self.open.get(cause)) is None:
                    alert = self.open[cause] = Alert(kind=kind, section=section, subject=subject)
                    alert.opened_at, alert.opened_seq = now, entry.seq
                    self.due.append(alert)
                alert.says, alert.latest_id = raised.says.to_json(), entry.pk

    def first_mismatch(self) -> int | None:
        due = Counter(map(_content, self.due))
        return min((seq for seq, *_rest in (due - self.stored) + (self.stored - due)), default=None)
