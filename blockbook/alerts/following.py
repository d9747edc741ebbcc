"""Opening and closing alerts as the entries say."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from blockbook.alerts.models import Alert
from blockbook.journal.followers import Follower, follows_the_journal
from blockbook.journal.models import Entry
from blockbook.lines.models import Line

Cause = tuple[str, str, str]


@follows_the_journal
class Alerts(Follower):
    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.opened_by: dict[Cause, int] = {}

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

    def first_mismatch(self, entries: Sequence[Entry]) -> int | None:
        first, last = entries[0].seq, entries[-1].seq
        opened: set[tuple[int | None, str, str, str]] = set()
        closed: set[tuple[int | None, str, str, str]] = set()
        for entry in entries:
            for settled in entry.record.event.settles:
                for cause in [cause for cause in self.opened_by if settled.ends(*cause)]:
                    del self.opened_by[cause]
                    closed.add((entry.seq, *cause))
            for alert in entry.record.event.alerts:
                cause = alert.kind, alert.section, alert.subject
                if self.opened_by.setdefault(cause, entry.seq) == entry.seq:
                    opened.add((entry.seq, *cause))
        alerts, named = self.line.alerts, ("kind", "section", "subject")
        opened ^= set(
            alerts.filter(opened_seq__range=(first, last)).values_list("opened_seq", *named)
        )
        closed ^= set(
            alerts.filter(closed_seq__range=(first, last)).values_list("closed_seq", *named)
        )
        unexplained = alerts.filter(
            opened_seq__range=(first, last), closed_seq=None, closed_at__isnull=False
        )
        wrong = [row[0] or 0 for row in opened | closed]
        return min([*wrong, *unexplained.values_list("opened_seq", flat=True)], default=None)
