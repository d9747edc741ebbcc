"""What every format is made from."""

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
    """Its text is for the reader."""


def within_limit(rows: QuerySet[M, Any]) -> list[M]:
    """Asks for one row past the limit first, so that a refusal reads no entry."""
    if rows.order_by()[MOST_ROWS:].exists():
        text = _("This is more than the %(most)d rows that a file holds. Choose fewer days.")
        raise TooManyRows(text % {"most": MOST_ROWS})
    return list(rows)


def code_point(character: str) -> str:
    """What stands in for a character that a format cannot hold."""
    return f"[U+{ord(character):04X}]"


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 0
    """Its share of the paper. Without one it is for spreadsheets only."""
    centred: bool = False


@dataclass(frozen=True, slots=True)
class Cell:
    """Only `value` goes into a spreadsheet: the rest has columns of its own there."""

    value: Value
    corrections: Sequence[str] = ()
    """With any, the value is struck through."""
    aside: str = ""
    heard: bool = False
    """Somebody else's words, which are written in another ink."""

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
    """As it was read before the rows. Nothing later than its head stands in the table."""
    name: str
    """For the file: ASCII, without an extension."""
    title: str
    form: str
    """The form's number, if the regulation gives it one."""
    columns: Sequence[Column]
    rows: Sequence[Row]
    chosen: str = ""
    """The filters in words, so that an extract is not taken for the whole book."""
    closings: Mapping[date, Sequence[Cell]] = field(default_factory=dict)
    """What stands under a day's last row. A day named here has a page even without rows."""
    landscape: bool = False

    @property
    def training(self) -> str:
        return _("Training: not a record of real traffic") if self.line.layout.training else ""

    @property
    def head(self) -> str:
        text = _("Journal up to entry %(seq)d, SHA-256 %(hash)s")
        return text % {"seq": self.line.seq, "hash": self.line.head}

    @property
    def made(self) -> str:
        return _("Printed %(time)s") % {"time": f"{line_clock(self.line):%Y-%m-%d %H:%M %Z}"}
