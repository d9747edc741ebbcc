import json
from bisect import bisect_right
from dataclasses import replace
from datetime import date
from functools import lru_cache
from operator import itemgetter

from django.db import models
from django.utils.translation import gettext_lazy as _

from interlock import Layout, Post, Section, read_layout


@lru_cache(maxsize=256)
def layout_of(description: str) -> Layout:
    return read_layout(json.loads(description))


@lru_cache(maxsize=256)
def _layout_in(line: "Line", seq: int, entry_hash: str) -> Layout:
    """The hash is there for the cache: it stands for the entry's content."""
    return read_layout(line.entries.get(seq=seq).record.operation.fields["description"])


def _together(layouts: list[Layout]) -> Layout:
    """The last of them, with the posts and sections that only earlier ones have."""
    if len(layouts) == 1:
        return layouts[0]
    posts: dict[str, Post] = {}
    sections: dict[str, Section] = {}
    for layout in reversed(layouts):
        posts |= {name: post for name, post in layout.posts.items() if name not in posts}
        sections |= {name: s for name, s in layout.sections.items() if name not in sections}
    return replace(layouts[-1], posts=posts, sections=sections)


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

    def layouts(self, first: int = 0, last: int | None = None) -> list[Layout]:
        """Those that held from one entry to another, oldest first."""
        last = self.seq if last is None else last
        changes = (seq for seq, _hash in self.editions if first < seq <= last)
        return [self.layout_at(seq) for seq in (first, *changes)]

    def layout_on(self, day: date) -> Layout:
        """For a day's page or graph: as the day ended, with what went in the course of it."""
        seqs = self.entries.filter(day=day).order_by("seq").values_list("seq", flat=True)
        if not self.editions or (first := seqs.first()) is None:
            return self.layout
        return _together(self.layouts(first, seqs.last()))

    @property
    def layout_ever(self) -> Layout:
        """For finding old books: with the posts and sections that have gone, as last described."""
        return _together(self.layouts())

    def section_name_at(self, seq: int, section: str) -> str:
        """A correction may concern a section that had gone by then."""
        then = self.layout_at(seq)
        return (then if section in then.sections else self.layout_ever).section_name(section)

    @property
    def name(self) -> str:
        return self.layout.name or self.id
