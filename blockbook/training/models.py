from django.db import models
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line


class Robot(models.Model):
    """It works one post of a training line, for as long as nobody is on duty there."""

    class Duty(models.TextChoices):
        ANSWERING = "answering", _("just answers")
        TIMETABLE = "timetable", _("runs the timetable")

    line = models.ForeignKey(Line, models.CASCADE, related_name="robots", db_index=False)
    post = models.CharField(max_length=64)
    duty = models.CharField(max_length=16, choices=Duty)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "post"], name="one_robot_a_post")]

    def __str__(self) -> str:
        return f"{self.line_id} {self.post}"
