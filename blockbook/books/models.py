from datetime import date
from typing import Self

from django.db import models

from blockbook.journal.models import Entry
from blockbook.lines.models import Line


class BlockBook(models.QuerySet["BlockRow"]):
    def of(self, line: Line, post: str, *, with_bell: bool = False) -> Self:
        rows = self.filter(line=line, post=post).select_related("entry").order_by("seq")
        return rows if with_bell else rows.exclude(number=None)

    def page(self, section: str | None = None, day: date | None = None) -> Self:
        """What concerns the post as a whole, such as signing on, stands on each of its pages."""
        rows = self.filter(section__in=[section, ""]) if section else self
        return rows.filter(day=day) if day else rows


class BlockRow(models.Model):
    """An entry's place in one post's block book. Its words stay in the journal."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="block_rows", db_index=False)
    post = models.CharField(max_length=64)
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+", db_index=False)
    seq = models.PositiveBigIntegerField()
    number = models.PositiveBigIntegerField(null=True, help_text="None for a signal by bell.")
    section = models.CharField(max_length=64)
    day = models.DateField()
    corrected_by = models.PositiveBigIntegerField(null=True, help_text="The correction's seq.")

    objects = BlockBook.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["line", "seq", "post"], name="one_row_an_entry"),
            models.UniqueConstraint(fields=["line", "post", "number"], name="one_row_a_number"),
        ]
        indexes = [models.Index(fields=["line", "post", "day", "seq"], name="block_pages")]

    def __str__(self) -> str:
        return f"{self.post} no. {self.number}"
