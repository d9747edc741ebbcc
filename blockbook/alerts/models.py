from typing import Self

from django.db import models

from blockbook.alerts.kinds import KINDS, WARNING
from blockbook.db.prepared import prepared
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.people.actor_names import shown_name
from blockbook.text.wording import spoken
from interlock import Actor, Phrase
from interlock.engine import watchdogs


class Alerts(models.QuerySet["Alert"]):
    def open(self) -> Self:
        return self.filter(closed_at=None)

    def worst_first(self) -> Self:
        ranks = (models.When(kind=kind, then=rank) for rank, kind in enumerate(KINDS))
        return self.order_by(models.Case(*ranks, default=len(KINDS)), "id")


class Alert(models.Model):
    """One cause gives one open alert, however often it is raised."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="alerts")
    kind = models.CharField(max_length=40)
    section = models.CharField(max_length=64, blank=True)
    subject = models.CharField(max_length=200, blank=True)
    says = models.JSONField()
    opened_at = models.DateTimeField()
    opened_seq = models.PositiveBigIntegerField()
    latest = models.ForeignKey(
        Entry,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The last entry that raised it. None for a watchdog's.",
    )
    closed_at = models.DateTimeField(null=True)
    closed_seq = models.PositiveBigIntegerField(null=True)

    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.CharField(max_length=100, blank=True)
    acknowledger_id = models.CharField(max_length=40, blank=True, default="", db_default="")
    mail_tried_at = models.DateTimeField(null=True, help_text="By the server's clock.")
    escalated_at = models.DateTimeField(null=True)

    objects = Alerts.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["line", "kind", "section", "subject"],
                condition=models.Q(closed_at=None),
                name="one_alert_a_cause",
            )
        ]
        indexes = [models.Index(fields=["line", "opened_seq"], name="alerts_by_entry")]

    def __str__(self) -> str:
        return spoken(Phrase.from_json(self.says))

    @property
    def cause(self) -> tuple[str, str, str]:
        return self.kind, self.section, self.subject

    def concerns(self, post: str) -> bool:
        at_one_post = self.kind in watchdogs.AT_A_POST and not self.section
        return not at_one_post or self.subject.partition(":")[0] == post

    @property
    def severity(self) -> str:
        return KINDS[self.kind][0] if self.kind in KINDS else WARNING

    @property
    def title(self) -> str:
        return str(KINDS[self.kind][1]) if self.kind in KINDS else self.kind

    @property
    def acknowledger(self) -> str:
        return shown_name(Actor(self.acknowledger_id, self.acknowledged_by))


@prepared
def open_alerts_on(line_id: str, sections: tuple[str, ...]) -> Alerts:
    return Alert.objects.open().filter(line=line_id, section__in=sections)
