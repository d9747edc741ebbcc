from django.db import models

from blockbook.lines.models import Line


class KeptState(models.Model):
    """A cached state of the line after one entry, from which a replay can start."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="kept_states", db_index=False)
    seq = models.PositiveBigIntegerField()
    description = models.TextField()
    state = models.TextField()
    signature = models.CharField(max_length=64, help_text="Ties both to the entry's hash.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "seq"], name="one_kept_state_a_seq")]

    def __str__(self) -> str:
        return f"{self.line_id} #{self.seq}"
