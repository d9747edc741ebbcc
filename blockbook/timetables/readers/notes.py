"""Warns of words in a sheet that may limit or change its trains, and that no table has read."""

import re
from collections import defaultdict
from collections.abc import Iterator

from blockbook.timetables.readers import weekdays
from blockbook.timetables.readers.labels import Labels
from blockbook.timetables.readers.sheet import Cell, Sheet
from blockbook.timetables.readers.time_parsing import is_plainly_a_time
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_NOTES = 10
_NOT_READ = _("“{value}” may limit or change a train, but is not read. Check the trains below.")
_DATES = _("Dates such as “{value}” are not read. All these trains run on each day that you chose.")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d( 00:00(:00)?)?|\d\d?[/.-]\d\d?[/.-]\d{2,4}|"
    r"\d\d?\.? (jan|f[eé][bv]|m[aä]r|mrt|a[pv]r|ma[iy]|mei|jui?[nl]|aug|ao[uû]|sep|o[ck]t|nov|"
    r"d[eé][cz])\w*\.?( \d{4})?",
    re.IGNORECASE,
)
_CHANGES = re.compile(
    r"cancel|not run|vervalt|afgeschaft|geannuleerd|rijdt niet|supprim|annul|f[aä]llt aus|entfällt|"
    r"\bevery\b|hourly|\belke?\b|toutes les|stündlich|\balle \d|"
    r"request|verzoek|sur demande|facultatif|bedarf|\btimes\b.*\b[ap]\.?m\b",
    re.IGNORECASE,
)
_BRITISH_DAYS = re.compile(r"(?<!\w)((M|Th?|W|F|Su?)+[OX])$")


def _limits_days(text: str) -> bool:
    words = re.findall(r"[^\W\d]{6,}|(?<=\()[^()]+(?=\))", text)
    return bool(_BRITISH_DAYS.search(text)) or any(map(weekdays.names_days, words))


def _words(sheet: Sheet, labels: Labels) -> Iterator[tuple[Cell, str]]:
    for row, cells in sheet.rows.items():
        for column, text in cells.items():
            read = (row, column) in sheet.heeded or is_plainly_a_time(text)
            if text[1:] and not read and not (labels.matcher and labels.place(text)):
                yield (row, column), text


def warn(sheet: Sheet, labels: Labels) -> None:
    """A title may name its day, so days count only within the tables and below them."""
    first = min((row for row, _column in sheet.calls), default=0)
    notes: dict[str, Cell] = {}
    dates: dict[Cell, dict[str, Cell]] = defaultdict(dict)
    for (row, column), text in _words(sheet, labels):
        is_title = row < first and len(sheet.rows[row]) == 1 and column == 1
        if _DATE.fullmatch(text):
            for along in (row, 0), (0, column):
                dates[along].setdefault(text, (row, column))
        elif _CHANGES.search(text) or (not is_title and _limits_days(text)):
            notes.setdefault(text, (row, column))
    for text, cell in list(notes.items())[:MOST_NOTES]:
        sheet.warn(*cell, say(_NOT_READ, value=quoted(text)))
    if several := next((each for each in dates.values() if len(each) > 1), None):
        text, cell = next(iter(several.items()))
        sheet.warn(*cell, say(_DATES, value=quoted(text)))
