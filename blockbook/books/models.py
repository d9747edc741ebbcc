"""Rows that place entries in a post's books. The text is stored only in the journal."""

from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import Q

from blockbook.db.prepared import prepared
from blockbook.journal.models import Entry
from blockbook.lines.models import Line

Row = TypeVar("Row", bound="BookRow", covariant=True)


class Book(models.QuerySet[Row]):
    def of(self, line: Line, post: str, *, with_bell: bool = False) -> Self:
        rows = self.filter(line=line, post=post).select_related("entry").order_by("seq")
        return rows if with_bell else rows.exclude(number=None)

    def page(self, section: str | None = None, day: date | None = None) -> Self:
        """Filter by section and day. Post-wide entries, such as signing on, are on every page."""
        rows = self.filter(section__in=[section, ""]) if section else self
        return rows.filter(day=day) if day else rows


class BookRow(models.Model):
    """An entry's place in a book that one post numbers without gaps."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="+", db_index=False)
    """Each subclass redeclares this field to give it its own `related_name`."""
    post = models.CharField(max_length=64)
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+", db_index=False)
    seq = models.PositiveBigIntegerField()
    number = models.PositiveBigIntegerField(null=True, help_text="None for a signal by bell.")
    section = models.CharField(max_length=64)
    day = models.DateField()
    corrected_by = models.PositiveBigIntegerField(null=True, help_text="The correction's seq.")

    objects = Book.as_manager()

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["line", "seq", "post"], name="one_%(class)s_an_entry"),
            models.UniqueConstraint(
                fields=["line", "post", "number"], name="one_%(class)s_a_number"
            ),
        ]
        indexes = [models.Index(fields=["line", "post", "day", "seq"], name="%(class)s_pages")]

    def __str__(self) -> str:
        return f"{self.post} no. {self.number}"


class BlockRow(BookRow):
    line = models.ForeignKey(Line, models.CASCADE, related_name="block_rows", db_index=False)


class SafetyRow(BookRow):
    """A row of the safety book, E.S. 427."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="safety_rows", db_index=False)


class OrderRow(BookRow):
    """A written order. The row's number is the order's number."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="order_rows", db_index=False)


class Countersignature(BookRow):
    """A countersignature. `day` is the day of the signed page."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="signatures", db_index=False)


class ClosingRow(BookRow):
    """A post's close of a day. `day` is the day that was closed."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="closings", db_index=False)


class CorrectionRow(BookRow):
    """Indexes corrections, so that printing a book need not search the journal."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="corrections", db_index=False)


class FreshStartRow(BookRow):
    """Indexes fresh starts, which divide every book into runs. It belongs to no post."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="fresh_starts", db_index=False)


class MessageBook(models.QuerySet["Exchange"]):
    def of(self, line: Line, post: str, holder: str) -> Self:
        held = Q(post=post, speaker=holder) | Q(to_post=post, listener=holder)
        return self.filter(held, line=line).select_related("message", "answer").order_by("seq")


class Exchange(models.Model):
    """An E.S. 460 message and its answer. Stored once, so that its two books cannot disagree."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="exchanges", db_index=False)
    seq = models.PositiveBigIntegerField(help_text="The message's.")
    day = models.DateField()
    post = models.CharField(max_length=64)
    speaker = models.CharField(max_length=16)
    to_post = models.CharField(max_length=64)
    listener = models.CharField(max_length=16)
    message = models.ForeignKey(Entry, models.PROTECT, related_name="+", db_index=False)
    message_number = models.PositiveIntegerField()
    message_corrected_by = models.PositiveBigIntegerField(null=True)
    answer = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="+", db_index=False)
    answer_seq = models.PositiveBigIntegerField(null=True)
    answer_number = models.PositiveIntegerField(null=True)
    answer_corrected_by = models.PositiveBigIntegerField(null=True)

    objects = MessageBook.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "seq"], name="one_exchange_a_seq")]
        indexes = [
            models.Index(fields=["line", "day", "seq"], name="exchange_pages"),
            models.Index(fields=["line", "answer_seq"], name="exchanges_by_answer"),
        ]

    def __str__(self) -> str:
        return f"{self.post} message {self.message_number}"

    def spoken_by(self, post: str, holder: str) -> bool:
        return (self.post, self.speaker) == (post, holder)

    def number_in(self, post: str, holder: str) -> int | None:
        """Return the number of the half (message or answer) that this holder spoke."""
        return self.message_number if self.spoken_by(post, holder) else self.answer_number


@cache
def _highest_number(book: type[BookRow]) -> Callable[[str, str], list[tuple[int]]]:
    @prepared
    def highest(line_id: str, post: str) -> models.QuerySet[BookRow, Any]:
        numbered = book.objects.filter(line=line_id, post=post, number__isnull=False)
        return numbered.order_by("-number").values_list("number")[:1]

    return highest


def last_number(book: type[BookRow], line: Line, post: str) -> int:
    return next((number for (number,) in _highest_number(book)(line.pk, post)), 0)
