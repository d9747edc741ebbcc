import json
from bisect import bisect_right
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter

from django.db import models
from django.utils.translation import gettext_lazy as _

from interlock import Layout, read_layout


@lru_cache(maxsize=256)
def layout_of(description: str) -> Layout:
    return read_layout(json.loads(description))


@lru_cache(maxsize=256)
def _layout_in(line: "Line", seq: int, entry_hash: str) -> Layout:
    """The hash is there for the cache: it stands for the entry's content."""
    return read_layout(line.entries.get(seq=seq).record.operation.fields["description"])


@lru_cache(maxsize=64)
def _layout_ever(line: "Line", last_change: str) -> Layout:
    posts, sections = dict(line.layout.posts), dict(line.layout.sections)
    for seq, _hash in reversed(line.editions):
        earlier = line.layout_at(seq)
        posts |= {name: post for name, post in earlier.posts.items() if name not in posts}
        sections |= {name: s for name, s in earlier.sections.items() if name not in sections}
    return replace(line.layout, posts=posts, sections=sections)


class Line(models.Model):
    """One railway. Its row is what a writer locks, and holds the head of its journal."""

    id = models.SlugField(primary_key=True, max_length=64)
    description = models.TextField()
    editions = models.JSONField(
        default=list,
        help_text="The seq and hash of each entry with a description. Empty until it is changed.",
    )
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

    def layout_at(self, seq: int) -> Layout:
        """The line as it was described when that entry had been made."""
        later = bisect_right(self.editions, max(seq, 0), key=itemgetter(0))
        if later == len(self.editions):
            return self.layout
        return _layout_in(self, *self.editions[later - 1])

    @property
    def layout_ever(self) -> Layout:
        """For finding old books: with the posts and sections that have gone, as last described."""
        return _layout_ever(self, self.editions[-1][1]) if self.editions else self.layout

    @property
    def name(self) -> str:
        return self.layout.name or self.id
