from django.db import models

from blockbook.lines.models import Line


class Timetable(models.Model):
    """One day's trains. A plan is not evidence, so it is stored outside the journal."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="timetables", db_index=False)
    day = models.DateField()
    trains = models.TextField(help_text="A JSON list, as `plan.store` writes it.")
    source = models.CharField(max_length=200, blank=True)
    # These two spare the calendar from loading every day. Version 0.1.0 did not fill them.
    train_count = models.PositiveIntegerField(default=0)
    pattern = models.CharField(max_length=16, blank=True, help_text="See `plan.fingerprint`.")
    stored_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["line", "day"], name="one_timetable_a_day")]

    def __str__(self) -> str:
        return f"{self.line_id} {self.day}"
