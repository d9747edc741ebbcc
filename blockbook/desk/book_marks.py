"""Tells from the indexes whether a post's books have changed, without reading their entries."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet, Subquery

from blockbook.books.last_rows import RECENT
from blockbook.books.models import BlockRow, CorrectionRow, Exchange, last_number
from blockbook.db.prepared import first, prepared
from blockbook.lines.models import Line


@prepared
def _last_numbers(line_id: str, post: str, since: int) -> QuerySet[BlockRow, Any]:
    """The order, unlike a maximum for each section, makes PostgreSQL take the right index."""
    recent = BlockRow.objects.filter(line=line_id, post=post, number__gt=since)
    return recent.order_by("number").values_list("section", "number")


@prepared
def _rare_ones(line_id: str) -> QuerySet[Line, tuple[int, int, int]]:
    def greatest(model: type[CorrectionRow | Exchange], name: str) -> Subquery:
        rows = model.objects.filter(line=line_id, **{f"{name}__isnull": False})
        return Subquery(rows.order_by(f"-{name}").values(name)[:1])

    return Line.objects.filter(pk=line_id).values_list(
        greatest(CorrectionRow, "seq"), greatest(Exchange, "seq"), greatest(Exchange, "answer_seq")
    )


@dataclass(frozen=True)
class BookMarks:
    last_number: int
    by_section: dict[str, int]
    """This has each section's last number, if that is among the book's recent rows."""
    correction: int
    """Corrections and messages are rare, so those of the whole line are counted."""
    exchange: tuple[int, int]

    @classmethod
    def of(cls, line: Line, post: str) -> "BookMarks":
        last = last_number(BlockRow, line, post)
        by_section = dict(_last_numbers(line.pk, post, last - RECENT))
        correction, message, answer = first(_rare_ones(line.pk)) or (0, 0, 0)
        return cls(last, by_section, correction, (message, answer))

    def block_book(self, section: str) -> object:
        """A row that has come and gone from the recent ones still shows in the quotient."""
        own, of_the_post = self.by_section.get(section), self.by_section.get("")
        return own, of_the_post, self.last_number // RECENT, self.correction

    @property
    def messages(self) -> object:
        return self.exchange, self.correction
