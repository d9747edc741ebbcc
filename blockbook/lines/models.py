import json
from functools import lru_cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from interlock import Layout, read_layout


@lru_cache(maxsize=256)
def layout_of(description: str) -> Layout:
    return read_layout(json.loads(description))


class Line(models.Model):
    """One railway. Its row is what a writer locks, and holds the head of its journal."""

    id = models.SlugField(primary_key=True, max_length=64)
    description = models.TextField()
    seq = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64)
    pulse = models.PositiveBigIntegerField(
        default=0, help_text="Counts the changes that screens must show, and that are no entries."
    )

    # A training line's clock. Until it is first set, it is the server's.
    clock_showed = models.DateTimeField(null=True)
    clock_set_at = models.DateTimeField(null=True)
    clock_rate = models.FloatField(default=1)
    clock_paused = models.BooleanField(default=False)
    rewound_at = models.PositiveBigIntegerField(
        default=0, help_text="The last entry before the clock was set back."
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("line")

    def __str__(self) -> str:
        return self.name

    @property
    def layout(self) -> Layout:
        return layout_of(self.description)

    @property
    def name(self) -> str:
        return self.layout.name or self.id
