import re
import unicodedata
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from blockbook.timetables.readers import time_parsing
from blockbook.timetables.readers.csv_rows import Row
from interlock import Malformed, Phrase
from interlock.model.fields import TRAIN, quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")


def tidy(text: str) -> str:
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFKC", text[:200])).split())


def cell(row: Row, column: int | None) -> str:
    return row[1][column] if column is not None and column < len(row[1]) else ""


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]

    def cell_error(self, row: Row, column: int, cause: Phrase) -> Malformed:
        letter = get_column_letter(column + 1) if column < 16384 else column + 1
        text = _("Row {row}, column {column}: {cause}")
        return Malformed(self.name, say(text, row=row[0], column=letter, cause=cause))

    def time(self, row: Row, column: int | None) -> int | None:
        if column is None or time_parsing.is_no_call(text := cell(row, column)):
            return None
        if (time := time_parsing.seconds(text)) is not None:
            return time
        if short := re.fullmatch(r"(\d{1,2})[.,:]([0-5])", text):
            cause = _("“{value}” could be {hour}:0{digit} or {hour}:{digit}0. Write it in full.")
            raise self.cell_error(
                row, column, say(cause, value=text, hour=short[1], digit=short[2])
            )
        cause = _("“{value}” is not a time. Write it as 8:05.")
        raise self.cell_error(row, column, say(cause, value=quoted(text)))

    def number(self, row: Row, column: int) -> str:
        # A program that took the column for numbers may have written 3020.0.
        text = re.sub(r"^(\d{3,})[.,]00?$", r"\1", cell(row, column))
        if not text:
            raise self.cell_error(row, column, say(_("The train's number is missing.")))
        try:
            return TRAIN.read(text)
        except Malformed as error:
            raise self.cell_error(row, column, error.cause) from None
