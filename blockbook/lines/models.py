import json
import secrets
from bisect import bisect_right
from dataclasses import replace
from datetime import date
from functools import lru_cache
from operator import itemgetter

from django.db import models
from django.utils.translation import gettext_lazy as _

from blockbook.db.prepared import first, prepared
from interlock import Layout, Post, Section, read_layout


@lru_cache(maxsize=256)
def layout_of(description: str) -> Layout:
    return read_layout(json.loads(description))


@lru_cache(maxsize=256)
def _layout_in(line: "Line", seq: int, entry_hash: str) -> Layout:
    """`entry_hash` only makes the cache key depend on the entry's content."""
    return read_layout(line.entries.get(seq=seq).record.operation.fields["description"])


def _merge_layouts(layouts: list[Layout]) -> Layout:
    """Returns the last layout, plus the posts and sections that only earlier ones have."""
    if len(layouts) == 1:
        return layouts[0]
    posts: dict[str, Post] = {}
    sections: dict[str, Section] = {}
    for layout in reversed(layouts):
        posts |= {name: post for name, post in layout.posts.items() if name not in posts}
        sections |= {name: s for name, s in layout.sections.items() if name not in sections}
    return replace(layouts[-1], posts=posts, sections=sections)


def new_stamp() -> str:
    return secrets.token_hex(8)


class Lines(models.QuerySet["Line"]):
    def in_use(self) -> "Lines":
        return self.filter(archived_at=None)

    def archived(self) -> "Lines":
        return self.exclude(archived_at=None)


class Line(models.Model):
    """Writers lock a line's row, which holds the number and hash of its last journal entry."""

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

    stamp = models.CharField(
        max_length=16, default=new_stamp, help_text="Tells it from a deleted line with the same id."
    )
    archived_at = models.DateTimeField(null=True)

    # A training line has its own clock, which follows the server's until it is first set.
    clock_showed = models.DateTimeField(null=True)
    clock_set_at = models.DateTimeField(null=True)
    clock_rate = models.FloatField(default=1)
    clock_paused = models.BooleanField(default=False)
    rewound_at = models.PositiveBigIntegerField(
        default=0, help_text="The last entry before the clock was set back."
    )

    objects = Lines.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name = _("line")

    def __str__(self) -> str:
        return self.name

    @property
    def layout(self) -> Layout:
        return layout_of(self.description)

    def layout_at(self, seq: int) -> Layout:
        """Returns the layout in force just after entry `seq`."""
        later = bisect_right(self.editions, max(seq, 0), key=itemgetter(0))
        if later == len(self.editions):
            return self.layout
        return _layout_in(self, *self.editions[later - 1])

    def layouts(self, first: int = 0, last: int | None = None) -> list[Layout]:
        """Returns the layouts in force from entry `first` to entry `last`, oldest first."""
        last = self.seq if last is None else last
        changes = (seq for seq, _hash in self.editions if first < seq <= last)
        return [self.layout_at(seq) for seq in (first, *changes)]

    def layout_on(self, day: date) -> Layout:
        """Returns the day's final layout, plus the posts and sections removed during that day."""
        seqs = self.entries.filter(day=day).order_by("seq").values_list("seq", flat=True)
        if not self.editions or (first := seqs.first()) is None:
            return self.layout
        return _merge_layouts(self.layouts(first, seqs.last()))

    @property
    def layout_ever(self) -> Layout:
        """Includes removed posts and sections, as last described, so their books can be found."""
        return _merge_layouts(self.layouts())

    def section_name_at(self, seq: int, section: str) -> str:
        """A correction may refer to a section that was removed before entry `seq`."""
        then = self.layout_at(seq)
        return (then if section in then.sections else self.layout_ever).section_name(section)

    @property
    def name(self) -> str:
        return self.layout.name or self.id


@prepared
def _with_id(line_id: str) -> Lines:
    return Line.objects.filter(pk=line_id)


def line_with_id(line_id: str) -> Line | None:
    return first(_with_id(line_id))
