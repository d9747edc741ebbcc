"""A sheet with stations down and trains across. It may hold several tables, one below another."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from blockbook.timetables.readers import limits
from blockbook.timetables.readers.csv_rows import Row
from blockbook.timetables.readers.headings import ARRIVAL, DEPARTURE, OTHER, STATION, TRAIN, meaning
from blockbook.timetables.readers.parsed_trains import (
    DAY,
    Run,
    Station,
    Stop,
    folded,
    past_midnight,
)
from blockbook.timetables.readers.sheet import Sheet, cell
from blockbook.timetables.readers.time_parsing import is_no_call, is_plainly_a_time, seconds
from interlock import Malformed, Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_SIDES = (ARRIVAL, DEPARTURE)
_LIKE_A_TIME = re.compile(r"\d ?[:.,hu] ?\d|^\d")
_PASSED_OVER = _("{sheet}: row {row}, “{name}”, has no times and is passed over.")
UPWARDS = _("Train {train} is read from the bottom up, because its times run that way.")


class _Place(NamedTuple):
    """A station, with its one or two rows and what each is marked as."""

    station: Station
    rows: list[tuple[Row, str]]


def _is_timed(row: Row) -> bool:
    return any(map(is_plainly_a_time, row[1][1:]))


def _has_heading_word(row: Row) -> bool:
    words = [meaning(text) for text in row[1]]
    return bool({TRAIN, STATION} & set(words[:3])) and words[-1] != TRAIN and len(words) > 1


def _promise(row: Row, timed: Row) -> tuple[bool, int, int, bool, int]:
    """Among titles, routes and days, the numbers are the row with the most different cells."""
    words = set(map(meaning, row[1][:3]))
    cells = {text for text in row[1][1:] if text and not meaning(text)}
    over = any(
        seconds(below) is not None for text, below in zip(row[1], timed[1], strict=False) if text
    )
    named = TRAIN in words and bool(cells)
    return named, len(cells) * over, sum(map(str.isdigit, cells)), STATION in words, row[0]


def _tables(rows: list[Row]) -> Iterator[tuple[Row, list[Row]]]:
    """The row with the numbers, and the rows below it."""
    if not any(map(_is_timed, rows)):  # times are written as 0805, if there are any
        for at, row in enumerate(rows):
            if _has_heading_word(row) or (not row[1][0] and row[1][-1].isdigit()):
                yield row, rows[at + 1 :]
                return
        return
    heading: Row | None = None
    body: list[Row] = []
    untimed: list[Row] = []
    for row in rows:
        if not _is_timed(row):
            untimed.append(row)
            continue
        above = [r for r in untimed if r[1][1:] and (heading is None or _starts_another(r, body))]
        if above:
            if heading:
                yield heading, body
            heading = max(above, key=lambda r: _promise(r, row))
            body, untimed = [], [r for r in untimed if r[0] > heading[0]]
        if heading:
            body += [*untimed, row]
        untimed = []
    if heading:
        yield heading, body + untimed


def _starts_another(row: Row, body: list[Row]) -> bool:
    """Below a table, only a heading word or, after a gap, a nameless row of numbers does."""
    if _has_heading_word(row):
        return True
    if row[0] == body[-1][0] + 1 or not any(map(str.isdigit, row[1][-1])):
        return False
    return not any(text and above for text, above in zip(row[1], _label(body[0]), strict=False))


def _label(row: Row) -> Iterator[str]:
    """Up to the first cell that holds anything."""
    for text in row[1]:
        yield text
        if text:
            return


def _columns(heading: Row, body: list[Row]) -> tuple[int, int | None, list[int]]:
    """Of the stations, of the marks for arrival and departure, and of the trains."""
    filled: dict[int, list[str]] = {}
    for _number, cells in body:
        for at, text in enumerate(cells):
            if not is_no_call(text):
                filled.setdefault(at, []).append(text)
    used = [at for at in sorted(filled) if meaning(cell(heading, at)) != OTHER]
    headed = [at for at in used if meaning(cell(heading, at)) == STATION]
    names = (headed or used or [0])[0]
    beyond = [at for at in sorted(filled) if at > names]
    marks = next((at for at in beyond if all(meaning(t) in _SIDES for t in filled[at])), None)
    trains = [
        at for at in used if at > names and any(_LIKE_A_TIME.search(text) for text in filled[at])
    ]
    return names, marks, trains


def _without_mark(label: str) -> tuple[str, str]:
    name, _space, last = label.replace("(", " (").rpartition(" ")
    return (name.strip(), side) if (side := meaning(last)) in _SIDES else (label, "")


def _places(
    sheet: Sheet,
    body: list[Row],
    names: int,
    marks: int | None,
    trains: list[int],
    warnings: list[Phrase],
) -> list[_Place]:
    places: list[_Place] = []
    split = [_without_mark(cell(row, names)) for row in body]
    pairs = [(one, two) for one, two in pairwise(split) if (one[1], two[1]) == _SIDES]
    # Marks are on the other rows too: the first station has a departure.
    lettered = any(two[0] in ("", one[0]) for one, two in pairs) and split[0][1] == DEPARTURE
    wanted, with_times = set(trains), [row[0] for row in body if _is_timed(row)]
    for row, (name, side) in zip(body, split, strict=True):
        label = cell(row, names)
        if name and re.search(r" [ADV]$", label) and not lettered:  # “Post A” is a name
            name, side = label, ""
        side = meaning(cell(row, marks)) or side
        cells = [text for column, text in enumerate(row[1]) if text and column in wanted]
        timed = any(map(_LIKE_A_TIME.search, cells))
        worded = not timed and not all(map(is_no_call, cells))
        # Words above or below the times are notes. Among them, they are refused as times.
        among = name and with_times and with_times[0] < row[0] < with_times[-1]
        if meaning(label) == OTHER or (worded and not among):
            if name and worded and not meaning(label):
                warnings.append(say(_PASSED_OVER, sheet=sheet.name, row=row[0], name=name))
            continue
        # A lone “A” or “D” is a station, unless the one above still lacks its departure.
        if not name and len(label) == 1 and not (places and places[-1].rows[-1][1] == ARRIVAL):
            name, side = label, meaning(cell(row, marks))
        if name and not (places and folded(name) == places[-1].station.key):
            places.append(_Place(Station(name), [(row, side)]))
        elif places and len(places[-1].rows) < 2:
            places[-1].rows.append((row, side))
        elif timed and (places or _is_timed(row)):
            raise sheet.wrong(row, names, say(_("The station is missing.")))
    return places


def _stops(sheet: Sheet, places: list[_Place], column: int) -> Iterator[Stop]:
    for station, rows in places:
        if rows[0][1] == DEPARTURE and rows[-1][1] == ARRIVAL:
            rows = rows[::-1]
        if times := [time for row, _side in rows if (time := sheet.time(row, column)) is not None]:
            yield Stop(station, times[0], times[-1])


def _runs_upwards(stops: list[Stop]) -> bool:
    steps = [(after.arrival - before.arrival) % DAY for before, after in pairwise(stops)]
    return any(steps) and all(step > DAY / 2 for step in steps if step)


def _turned(stop: Stop) -> Stop:
    if (stop.departure - stop.arrival) % DAY > DAY / 2:
        return Stop(stop.station, stop.departure, stop.arrival)
    return stop


def read(sheet: Sheet, warnings: list[Phrase]) -> Iterator[list[Run]]:
    """The trains of each table."""
    for heading, body in _tables(sheet.rows):
        names, marks, trains = _columns(heading, body)
        places = _places(sheet, body, names, marks, trains, warnings)
        if len(places) * len(trains) > 2 * limits.SHEET_CELLS:
            raise Malformed(sheet.name, say(limits.CELLS, most=limits.SHEET_CELLS))
        runs = []
        for column in trains:
            if stops := list(_stops(sheet, places, column)):
                number = sheet.number(heading, column)
                if _runs_upwards(stops):
                    stops = [_turned(stop) for stop in reversed(stops)]
                    if len(stops) == 2:  # with more, it cannot be one mistyped time
                        warnings.append(say(UPWARDS, train=number))
                runs.append(Run(number, past_midnight(stops)))
        yield runs
