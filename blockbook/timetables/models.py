from django.db import models

from blockbook.lines.models import Line


class Timetable(models.Model):
    """One day's trains. A plan is not evidence, so it is stored outside the journal."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="timetables", db_index=False)
    day = models.DateField()
    trains = models.TextField(help_text="A JSON list, as `plan.store` writes it.")
    source = models.CharField(max_length=200, blank=True)
    stored_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["line", "day"], name="one_timetable_a_day")]

    def __str__(self) -> str:
        return f"{self.line_id} {self.day}"
