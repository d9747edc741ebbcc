"""Tells from the indexes whether a post's books have changed, without reading their entries."""

from dataclasses import dataclass

from django.db.models import Max

from blockbook.books.models import RECENT, BlockRow, CorrectionRow, Exchange
from blockbook.db import statements
from blockbook.lines.models import Line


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
        on_the_line = [{"line": line.pk}]
        (last,) = statements.greatest(BlockRow, "number", [{"line": line.pk, "post": post}])
        recent = BlockRow.objects.filter(line=line, post=post, number__gt=last - RECENT)
        (correction,) = statements.greatest(CorrectionRow, "seq", on_the_line)
        (message,) = statements.greatest(Exchange, "seq", on_the_line)
        (answer,) = statements.greatest(Exchange, "answer_seq", on_the_line)
        by_section = dict(recent.values_list("section").annotate(Max("number")))
        return cls(last, by_section, correction, (message, answer))

    def block_book(self, section: str) -> object:
        """A row that has come and gone from the recent ones still shows in the quotient."""
        own, of_the_post = self.by_section.get(section), self.by_section.get("")
        return own, of_the_post, self.last_number // RECENT, self.correction

    @property
    def messages(self) -> object:
        return self.exchange, self.correction
