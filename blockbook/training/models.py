from django.db import models
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line


class Robot(models.Model):
    """A robot works one post of a training line while nobody is on duty there."""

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


class Mishap(models.Model):
    """A fault, wrong clock or failed train that an instructor has staged. The rules never see it.

    Its times are by the line's clock. `mishaps.current` brings it up to date with the journal.
    """

    class Stage(models.TextChoices):
        ARMED = "armed", _("waits for its moment")
        SHOWING = "showing", _("not noticed yet")
        NOTICED = "noticed", _("noticed")
        WITHDRAWN = "withdrawn", _("withdrawn")

    line = models.ForeignKey(Line, models.CASCADE, related_name="mishaps", db_index=False)
    post = models.CharField(max_length=64, help_text="Empty for a failed train.")
    section = models.CharField(max_length=64, help_text="Empty for a wrong clock.")
    kind = models.CharField(max_length=16, help_text="An article, bell, telephone, clock or train.")
    minutes = models.SmallIntegerField(default=0, help_text="How fast a wrong clock is.")
    train = models.CharField(max_length=64, default="", help_text="The train that has failed.")
    track = models.CharField(max_length=64, default="", help_text="The track that it stands on.")
    stage = models.CharField(max_length=16, choices=Stage, default=Stage.ARMED)
    armed_at = models.DateTimeField()
    shown_at = models.DateTimeField(null=True)
    noticed_at = models.DateTimeField(null=True)
    noticed_seq = models.PositiveBigIntegerField(null=True)
    reported_as = models.CharField(max_length=16, help_text="The article of the report.")
    followed_seq = models.PositiveBigIntegerField()
    followed_state = models.TextField(help_text="The section's state as of `followed_seq`.")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["line", "stage"], name="mishaps_by_stage")]

    def __str__(self) -> str:
        return f"{self.line_id} {self.post} {self.kind}"
