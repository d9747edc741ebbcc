import json
from functools import cached_property

from django.db import models

from blockbook.evidence.checkpoint import Checkpoint
from blockbook.lines.models import Line


class StoredCheckpoint(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="checkpoints", db_index=False)
    occasion = models.CharField(max_length=40, help_text="The day, or the hand-over's entry.")
    seq = models.PositiveBigIntegerField()
    text = models.TextField()
    filed = models.BooleanField(default=False, help_text="Whether its file has been written.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["line", "occasion"], name="one_checkpoint_an_occasion")
        ]
        indexes = [
            models.Index(fields=["line", "id"], name="checkpoints_in_order"),
            models.Index(fields=["line"], condition=models.Q(filed=False), name="checkpoints_owed"),
        ]

    def __str__(self) -> str:
        return f"{self.line_id} {self.occasion}"

    @cached_property
    def checkpoint(self) -> Checkpoint:
        """Returns the checkpoint for display, unchecked. `verify` checks it."""
        document = json.loads(self.text)
        return Checkpoint(**document["checkpoint"], signature=document["signature"])


class Bookmark(models.Model):
    """Records how far the journal has been searched for hand-overs that need a checkpoint."""

    line = models.OneToOneField(Line, models.CASCADE, primary_key=True, related_name="+")
    seq = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.line_id} #{self.seq}"
