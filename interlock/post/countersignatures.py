"""A supervisor's signature under a day's page. It changes nothing in the interlocking (ours)."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

from interlock.model.articles import ours
from interlock.model.clock import EARLIEST_YEAR
from interlock.model.fields import Choice, Label, WholeNumber, quoted
from interlock.model.operation import Role
from interlock.model.rulebook import Guard, Move, Step, in_own_book
from interlock.model.state import PostState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _

RULE = ours(_("Countersigning"))


@dataclass(frozen=True)
class Day(Label):
    def read(self, value: object) -> str:
        text = super().read(value)
        with suppress(ValueError):
            day = date.fromisoformat(text)
            # Python also reads week dates, which nobody writes in a book.
            if day.isoformat() == text and day.year >= EARLIEST_YEAR:
                return text
        cause = _("“{value}” is not a day from 1900 on. Write it as 2024-06-30.")
        raise self.wrong(cause, value=quoted(text))

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date"}


BOOK = Choice(
    "book",
    _("Book"),
    {
        "block": _("the block book"),
        "es427": _("the safety book"),
        "es460-signaller": _("the signaller's message book"),
        "es460-officer": _("the officer's message book"),
        "orders": _("the book of orders"),
    },
    required=False,
)
UP_TO = WholeNumber("up_to", _("Last journal entry seen"), least=0, most=2**53 - 1, required=False)
"""This keeps a signature from covering entries made while the page was being read."""


def _signs(move: Move[PostState]) -> Phrase:
    book = BOOK.word(move.given("book")) if move.given("book") else say(_("every book"))
    text = _("{person} countersigns the page of {date} in {book}.")
    return move.say(text, person=move.operation.actor.name, book=book)


def _has_begun(move: Move[PostState]) -> bool:
    today = move.operation.now.astimezone(move.layout.zone).date()
    return date.fromisoformat(move.given("date")) <= today


COUNTERSIGN = Step[PostState](
    op="countersign",
    label=_("Countersign a page"),
    says=_signs,
    fields=(Day("date", _("Day")), BOOK, UP_TO),
    roles=(Role.SUPERVISOR,),
    guards=(
        Guard(
            "day_ahead",
            RULE,
            _("the day has begun, by the line's clock"),
            _has_begun,
            _("{date} lies ahead. A page cannot be countersigned before its day."),
        ),
    ),
    notes=(in_own_book,),
)
