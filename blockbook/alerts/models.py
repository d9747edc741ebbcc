from typing import Self

from django.db import models

from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.wording import spoken
from interlock import Phrase


class Alerts(models.QuerySet["Alert"]):
    def open(self) -> Self:
        return self.filter(closed_at=None)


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
        Entry, models.PROTECT, related_name="+", help_text="The last entry that raised it."
    )
    closed_at = models.DateTimeField(null=True)
    closed_seq = models.PositiveBigIntegerField(null=True)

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
