"""Tells which row of a table has the train numbers, and which columns are trains."""

import re
from dataclasses import dataclass
from itertools import groupby, pairwise

from blockbook.timetables.readers import weekdays
from blockbook.timetables.readers.call_rows import NOT_TIMES
from blockbook.timetables.readers.grid_finding import CORNERS, Grid
from blockbook.timetables.readers.headings import (
    DETAILS,
    ENDS,
    MARKS,
    TIME,
    TRACK,
    TRAIN,
    meaning,
    without_mark,
)
from blockbook.timetables.readers.parsed_trains import HOUR
from blockbook.timetables.readers.sheet import is_meant_as_a_time
from blockbook.timetables.readers.time_parsing import half_of_day, is_no_call, written
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_WHICH_ROW = _(
    "“{value}” is taken for the train's number, and not “{other}”. "
    "If that is wrong, write Train beside the numbers."
)
_NAMED = _("“{value}” is taken for a train, although it has no number.")
_NO_NUMBER = say(_("No train number stands with it."))
_UNKNOWN_HEADINGS = _(
    "These headings are not known: {names}. A table with a row for each call has the headings "
    "Train, Station, Arrival and Departure."
)


@dataclass
class TrainColumns:
    number: str
    marks: dict[int, str]
    """Maps each of the train's columns to what it holds, such as the arrivals."""


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _texts(grid: Grid, row: int) -> list[str]:
    return [text for at, text in grid.cells(row).items() if at in grid.timed_columns]


def is_row_of_halves(grid: Grid, row: int) -> bool:
    texts = [text for text in _texts(grid, row) if not is_no_call(text)]
    return 2 * sum(half_of_day(text) is not None for text in texts) > len(texts)


def is_row_of_days(grid: Grid, row: int) -> bool:
    """Recognises days that have no heading. Half is enough, so that a typo is not missed."""
    texts = [text for text in _texts(grid, row) if not is_no_call(text)]
    return bool(texts) and 2 * sum(map(weekdays.names_days, texts)) >= len(texts)


def _is_row_of_marks(grid: Grid, row: int) -> bool:
    words = [word for word in map(meaning, _texts(grid, row)) if word in MARKS]
    return 2 * len(words) > len(_texts(grid, row)) and len(set(words)) > 1


def numbers_row(grid: Grid) -> int | None:
    """Train numbers have digits, and vary more than routes or classes do."""

    def rank(row: int) -> tuple[bool, bool, int, bool, bool, int, int]:
        kind, texts = grid.kind(row), {t for t in _texts(grid, row) if _has_digit(t)}
        long = sum(bool(re.search(r"\d\d\d|\d[A-Z]\d\d", text)) for text in texts)
        is_plain = not grid.label(row)
        return bool(texts), kind == TRAIN, len(texts), kind in CORNERS, is_plain, long, row

    rows = [
        row
        for row in grid.head
        if _texts(grid, row)
        and not (grid.kind(row) in DETAILS and grid.label(row))
        and not any(
            test(grid, row) for test in (is_row_of_halves, is_row_of_days, _is_row_of_marks)
        )
    ]
    rows = [row for row in rows if grid.kind(row) not in DETAILS] or rows
    if not rows:
        return None
    best, *others = sorted(rows, key=rank, reverse=True)
    for other in others[:1]:
        column = min(grid.timed_columns & grid.cells(best).keys())
        value, rival = (quoted(grid.sheet.text(row, column)) for row in (best, other))
        if not rank(best)[1] and rank(other)[5] >= max(rank(best)[5], 1) and rival:
            grid.sheet.warn(best, column, say(_WHICH_ROW, value=value, other=rival))
    return best


def _is_a_measure(texts: list[str]) -> bool:
    """Distances and running times are small or all alike, or lie hours apart if read as times."""
    times = [time.times[0] for text in texts if (time := written(text))]
    decimal = all(re.fullmatch(r"\d+([.,]\d+)?", text) for text in texts)
    leaps = any(2 * HOUR < abs(two - one) < 20 * HOUR for one, two in pairwise(times))
    stands_still = len(times) > 1 and len(set(times)) == 1
    return (
        max(times, default=0) < HOUR
        or stands_still
        or (decimal and (leaps or len(times) < len(texts)))
    )


def _lists_calls(grid: Grid, top: int, filled: dict[int, list[str]]) -> bool:
    """A table with a row for each call repeats its train numbers, or its stations."""
    places = [grid.place(row) for row in grid.anchors]
    visits = [one for one, two in pairwise([*places, None]) if one != two]
    unheaded = (t for at, t in filled.items() if meaning(grid.sheet.text(top, at)) not in DETAILS)
    numbers = (texts for texts in unheaded if all(map(_has_digit, texts)))
    repeats = any(len(set(t)) * 2 <= len(t) or (len(t) == 1 and t[0].isdigit()) for t in numbers)
    return repeats or len(set(visits)) < len(visits)


def _refuse_headings(grid: Grid, row: int) -> None:
    texts = (text for at, text in grid.sheet.rows[row].items() if at in grid.span)
    names = ", ".join([f"“{quoted(text)}”" for text in texts if not meaning(text)][:12])
    missing = say(_("The column {name} is missing."), name=say(_("Train")))
    grid.sheet.refuse(row, grid.column, say(_UNKNOWN_HEADINGS, names=names) if names else missing)


def _aside(grid: Grid, used: set[int], headings: dict[int, str]) -> set[int]:
    """Lists the columns that a blank one parts from the stations and the numbered trains."""
    found = set()
    for _step, group in groupby(enumerate(sorted({*used, grid.column})), lambda p: p[1] - p[0]):
        block = [column for _at, column in group]
        if grid.column not in block and not any(_has_digit(headings.get(c, "")) for c in block):
            found.update(block)
    return found


def trains(grid: Grid, heading: int | None, rows: list[int]) -> list[TrainColumns]:
    """Returns the trains in the stations' `rows`, and accounts for the other columns."""
    sheet = grid.sheet
    filled: dict[int, list[str]] = {}
    for row in rows:
        for column, text in grid.cells(row).items():
            if not is_no_call(text):
                filled.setdefault(column, []).append(text)
    marks_row = next((row for row in grid.head if _is_row_of_marks(grid, row)), 0)
    headings = {column: sheet.spanning(heading or 0, column) for column in sorted(filled)}
    numbered = any(map(_has_digit, headings.values()))
    if not numbered and meaning(grid.label(grid.anchors[0] - 1)) == ENDS:
        return []  # This is a list of trains with their origins or destinations.
    if not numbered and (top := heading or marks_row) and _lists_calls(grid, top, filled):
        _refuse_headings(grid, top)
        return []
    aside = _aside(grid, {*filled, *(grid.cells(heading) if heading else ())}, headings)
    found: list[TrainColumns] = []
    for column, text in headings.items():
        number, mark = without_mark(text)
        if not (mark and _has_digit(number)) or re.search(r" [ADV]$|^[ADV] |^AB ", text):
            number, mark = text, ""  # “D 101” is a train's number.
        if meaning(text) in MARKS and text[1:]:
            number, mark = "", meaning(text)
        below = sheet.text(marks_row, column)
        mark = meaning(below) if meaning(below) in MARKS else mark
        last = found[-1] if found else None
        follows = last and column - 1 in last.marks and mark and mark not in last.marks.values()
        if last and follows and (number in ("", last.number) or not last.number):
            last.number = last.number or number
            last.marks[column] = mark
        elif mark == TRACK:
            found.append(TrainColumns("", {column: mark}))
        elif any(map(is_meant_as_a_time, filled[column])):
            is_detail = meaning(number) in DETAILS or meaning(below) in DETAILS
            is_odd = (column in aside and numbered) or _is_a_measure(filled[column])
            if is_detail or (is_odd and not _has_digit(number) and not mark):
                why = say(NOT_TIMES, name=quoted(text)) if text else _NO_NUMBER
                for row in rows:
                    sheet.pass_over(row, column, why)
                continue
            if meaning(number) == TIME:
                number = ""
            if heading and number and not _has_digit(number):
                sheet.warn(heading, column, say(_NAMED, value=quoted(number)))
            found.append(TrainColumns(number, {column: mark}))
    return found
