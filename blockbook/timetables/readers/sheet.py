"""Holds a sheet's cells, and keeps account of what became of each."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from openpyxl.utils import get_column_letter

from blockbook.timetables.readers import time_parsing
from blockbook.timetables.readers.parsed_trains import Station, Unused
from blockbook.timetables.readers.time_parsing import RAISED, Written, is_plainly_a_time, written
from interlock import Malformed, Phrase
from interlock.model.fields import TRAIN, quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

Cell = tuple[int, int]
"""A cell is its row and its column, both counted from 1."""
Rows = dict[int, dict[int, str]]

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
_TO_NORMALISE = re.compile(f"[^{RAISED}½…]+")
_LIKE_A_TIME = re.compile(r"\d ?[:.,hu] ?\d|^\d|^=|^#[A-Z]")
_OUTSIDE = say(_("It stands outside the tables of trains."))
_HIDDEN = say(_("Its row or column is hidden."))
_FORMULA = _("This formula has no saved value. Open the file in a spreadsheet, and save it again.")


def tidy(text: str, longest: int = 200) -> str:
    text = _TO_NORMALISE.sub(lambda part: unicodedata.normalize("NFKC", part[0]), text[:longest])
    return " ".join(_INVISIBLE.sub("", text).split())


def is_meant_as_a_time(text: str) -> bool:
    """Includes mistyped times and broken formulas, so that they are refused and not skipped."""
    return bool(_LIKE_A_TIME.search(text)) or is_plainly_a_time(text)


def located(place: str, cause: Phrase) -> Phrase:
    return say("{place}: {cause}", place=place, cause=cause) if place else cause


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    """This stands before a cell's address, as in “Down!C7”."""
    rows: Rows
    """Holds the cells that are shown and not empty, in order."""
    hidden: dict[Cell, str] = field(default_factory=dict)
    merged: dict[Cell, str] = field(default_factory=dict)
    """Maps the cells that a merged cell covers to its text."""
    is_turned: bool = False
    fates: dict[Cell, Phrase | None] = field(default_factory=dict)
    """Maps a cell that was used to None, and one that was passed over to the reason."""
    problems: dict[Cell, Phrase] = field(default_factory=dict)
    warnings: list[Phrase] = field(default_factory=list)
    calls: dict[Cell, Station] = field(default_factory=dict)
    """Maps each time of a train to its station."""
    heeded: set[Cell] = field(default_factory=set)
    """The words in these cells were understood, or have had their warning."""

    def remainder(self, turned: bool = False) -> "Sheet":
        """Returns the cells that no table has taken. The two sheets keep one account.

        Turning swaps rows and columns, so that one reader serves both orientations.
        """
        rows: Rows = {}
        for row, cells in self.rows.items():
            for column, text in cells.items():
                if (row, column) not in self.fates:
                    down, across = (column, row) if turned else (row, column)
                    rows.setdefault(down, {})[across] = text
        return replace(self, rows=dict(sorted(rows.items())), is_turned=turned)

    def _in_file(self, row: int, column: int) -> Cell:
        return (column, row) if self.is_turned else (row, column)

    def text(self, row: int, column: int | None) -> str:
        return self.rows[row].get(column, "") if column and row in self.rows else ""

    def spanning(self, row: int, column: int) -> str:
        return self.text(row, column) or self.merged.get(self._in_file(row, column), "")

    def place(self, row: int, column: int) -> str:
        row, column = self._in_file(row, column)
        return f"{self.title}!{_letter(column)}{row}"

    def use(self, row: int, column: int | None) -> str:
        if column and (text := self.text(row, column)):
            self.fates[self._in_file(row, column)] = None
            return text
        return ""

    def heed(self, row: int, column: int) -> str:
        self.heeded.add(self._in_file(row, column))
        return self.use(row, column)

    def call_at(self, row: int, column: int, station: Station) -> None:
        self.calls[self._in_file(row, column)] = station

    def pass_over(self, row: int, column: int, why: Phrase) -> None:
        if self.text(row, column):
            self.fates[self._in_file(row, column)] = why

    def warn(self, row: int, column: int, cause: Phrase) -> None:
        self.heeded.add(self._in_file(row, column))
        self.warnings.append(located(self.place(row, column), cause))

    def refuse(self, row: int, column: int, cause: Phrase) -> None:
        """Notes a problem. Reading goes on, so that all of them are given at once."""
        if self.use(row, column).startswith("="):
            cause = say(_FORMULA)
        row, column = self._in_file(row, column)
        text = _("Row {row}, column {column}: {cause}")
        cause = say(text, row=row, column=_letter(column), cause=cause)
        self.problems.setdefault((row, column), located(self.name, cause))

    def time(self, row: int, column: int) -> Written | None:
        if time_parsing.is_no_call(text := self.use(row, column)):
            return None
        if found := written("0:00" if text == "0" else text):
            return found
        if short := re.fullmatch(r"(\d{1,2})[.,:]([0-5])", text):
            cause = _("“{value}” could be {hour}:0{digit} or {hour}:{digit}0. Write it in full.")
            self.refuse(row, column, say(cause, value=text, hour=short[1], digit=short[2]))
        else:
            cause = _("“{value}” is not a time. Write it as 8:05.")
            self.refuse(row, column, say(cause, value=quoted(text)))
        return None

    def number(self, row: int, column: int, text: str) -> str:
        self.use(row, column)
        # A program that took the column for numbers may have written 3020.0.
        text = re.sub(r"^(\d{3,})[.,]00?$", r"\1", time_parsing.without_footnote(text))
        try:
            if text and not re.match("=|#[A-Z]", text):
                return TRAIN.read(text)
            self.refuse(row, column, say(_("The train's number is missing.")))
        except Malformed as error:
            self.refuse(row, column, error.cause)
        return "?"

    def unused(self) -> Iterator[Unused]:
        """Bare digits count as times only in a sheet that writes its times so."""
        used = (self.text(*cell) for cell, why in self.fates.items() if why is None)
        bare = sum(-1 if is_plainly_a_time(text) else 1 for text in used if written(text)) > 0
        for row, cells in self.rows.items():
            for column, text in cells.items():
                why = self.fates.get((row, column), _OUTSIDE)
                if why and (is_plainly_a_time(text) or (bare and written(text))):
                    yield Unused(self.place(row, column), text, why)
        for cell, text in self.hidden.items():
            if is_plainly_a_time(text) or (bare and written(text)):
                yield Unused(self.place(*cell), text, _HIDDEN)


def _letter(column: int) -> str:
    return get_column_letter(column) if column <= 16384 else str(column)
