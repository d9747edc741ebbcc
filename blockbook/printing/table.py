"""Defines the table that every file format is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line

MOST_ROWS = 25_000
Value = str | int | date | None
M = TypeVar("M", bound=Model)


class TooManyRows(Exception):
    """The message is shown to the user."""


def check_row_count(count: int) -> None:
    if count > MOST_ROWS:
        text = _("This is more than the %(most)d rows that a file holds. Choose fewer days.")
        raise TooManyRows(text % {"most": MOST_ROWS})


def within_limit(rows: QuerySet[M, Any]) -> list[M]:
    """Checks for a row past the limit first, so that a refusal loads no entries."""
    if rows.order_by()[MOST_ROWS:].exists():
        check_row_count(MOST_ROWS + 1)
    return list(rows)


def code_point(character: str) -> str:
    """Returns the placeholder for a character that a format cannot hold."""
    return f"[U+{ord(character):04X}]"


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 0
    """The width is relative. A column without one appears only in spreadsheets."""
    centred: bool = False


@dataclass(frozen=True, slots=True)
class Cell:
    """Only `value` goes into a spreadsheet, where the other fields have their own columns."""

    value: Value
    corrections: Sequence[str] = ()
    """A value that has corrections is struck through."""
    aside: str = ""
    heard: bool = False
    """Words heard from somebody else are printed in another colour."""
    struck: bool = False
    """This strikes through a value whose corrections are quoted in another cell."""

    @property
    def is_struck(self) -> bool:
        return self.struck or bool(self.corrections)

    @property
    def text(self) -> str:
        return "" if self.value is None else str(self.value)


@dataclass(frozen=True, slots=True)
class Row:
    cells: Sequence[Cell]
    day: date | None = None
    """Each day starts a new page."""

    @classmethod
    def of(cls, *cells: Cell | Value, day: date | None = None) -> "Row":
        return cls([cell if isinstance(cell, Cell) else Cell(cell) for cell in cells], day)


@dataclass(frozen=True)
class Table:
    line: Line
    """The line is read before the rows, and no row is later than its last entry."""
    name: str
    """The file name is ASCII and has no extension."""
    title: str
    form: str
    """The form number is empty if the regulation gives none."""
    columns: Sequence[Column]
    rows: Sequence[Row]
    chosen: str = ""
    """This describes the filters, so that an extract is not mistaken for the whole book."""
    closings: Mapping[date, Sequence[Cell]] = field(default_factory=dict)
    """These cells follow a day's last row. A day listed here gets a page even without rows."""
    landscape: bool = False

    @property
    def kind(self) -> str:
        """This names what the line is, if it is no real railway."""
        return {"meeting": _("Model railway"), "training": _("Training")}.get(
            self.line.layout.kind, ""
        )

    @property
    def training(self) -> str:
        if self.line.layout.meeting:
            return _("Model railway: not a record of real traffic")
        return _("Training: not a record of real traffic") if self.line.layout.training else ""

    @property
    def journal_reference(self) -> str:
        text = _("Journal up to entry %(seq)d, SHA-256 %(hash)s")
        return text % {"seq": self.line.seq, "hash": self.line.head}

    @property
    def printed_at(self) -> str:
        return _("Printed %(time)s") % {"time": f"{line_clock(self.line):%Y-%m-%d %H:%M %Z}"}
