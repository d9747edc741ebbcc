"""Reads a sheet with stations down and trains across, which may hold several stacked tables."""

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


class _StationRows(NamedTuple):
    """Holds a station's one or two rows, each with its arrival or departure mark."""

    station: Station
    rows: list[tuple[Row, str]]


def _is_timed(row: Row) -> bool:
    return any(map(is_plainly_a_time, row[1][1:]))


def _has_heading_word(row: Row) -> bool:
    words = [meaning(text) for text in row[1]]
    return bool({TRAIN, STATION} & set(words[:3])) and words[-1] != TRAIN and len(words) > 1


def _heading_score(row: Row, timed: Row) -> tuple[bool, int, int, bool, int]:
    """Ranks a row as the train numbers, which vary more than titles, routes or days do."""
    words = set(map(meaning, row[1][:3]))
    cells = {text for text in row[1][1:] if text and not meaning(text)}
    over = any(
        seconds(below) is not None for text, below in zip(row[1], timed[1], strict=False) if text
    )
    named = TRAIN in words and bool(cells)
    return named, len(cells) * over, sum(map(str.isdigit, cells)), STATION in words, row[0]


def _tables(rows: list[Row]) -> Iterator[tuple[Row, list[Row]]]:
    """Yields each table's row of train numbers and the rows below it."""
    if not any(map(_is_timed, rows)):  # Any times are written as 0805.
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
        above = [r for r in untimed if r[1][1:] and (heading is None or _starts_new_table(r, body))]
        if above:
            if heading:
                yield heading, body
            heading = max(above, key=lambda r: _heading_score(r, row))
            body, untimed = [], [r for r in untimed if r[0] > heading[0]]
        if heading:
            body += [*untimed, row]
        untimed = []
    if heading:
        yield heading, body + untimed


def _starts_new_table(row: Row, body: list[Row]) -> bool:
    """A new table starts at a heading word, or at an unlabelled row of numbers after a gap."""
    if _has_heading_word(row):
        return True
    if row[0] == body[-1][0] + 1 or not any(map(str.isdigit, row[1][-1])):
        return False
    return not any(text and above for text, above in zip(row[1], _label(body[0]), strict=False))


def _label(row: Row) -> Iterator[str]:
    """Yields the cells up to and including the first non-empty one."""
    for text in row[1]:
        yield text
        if text:
            return


def _columns(heading: Row, body: list[Row]) -> tuple[int, int | None, list[int]]:
    """Returns the station column, the arrival/departure column and the train columns."""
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


def _station_rows(
    sheet: Sheet,
    body: list[Row],
    names: int,
    marks: int | None,
    trains: list[int],
    warnings: list[Phrase],
) -> list[_StationRows]:
    stations: list[_StationRows] = []
    split = [_without_mark(cell(row, names)) for row in body]
    pairs = [(one, two) for one, two in pairwise(split) if (one[1], two[1]) == _SIDES]
    # If the letters are marks, the first station is marked as a departure too.
    lettered = any(two[0] in ("", one[0]) for one, two in pairs) and split[0][1] == DEPARTURE
    wanted, with_times = set(trains), [row[0] for row in body if _is_timed(row)]
    for row, (name, side) in zip(body, split, strict=True):
        label = cell(row, names)
        if name and re.search(r" [ADV]$", label) and not lettered:  # “Post A” is a name
            name, side = label, ""
        side = meaning(cell(row, marks)) or side
        cells = [text for column, text in enumerate(row[1]) if text and column in wanted]
        timed = any(map(_LIKE_A_TIME.search, cells))
        has_words = not timed and not all(map(is_no_call, cells))
        # Words above or below the times are notes. Among them, they are refused as times.
        among = name and with_times and with_times[0] < row[0] < with_times[-1]
        if meaning(label) == OTHER or (has_words and not among):
            if name and has_words and not meaning(label):
                warnings.append(say(_PASSED_OVER, sheet=sheet.name, row=row[0], name=name))
            continue
        # A lone “A” or “D” is a station, unless the one above still lacks its departure.
        if not name and len(label) == 1 and not (stations and stations[-1].rows[-1][1] == ARRIVAL):
            name, side = label, meaning(cell(row, marks))
        if name and not (stations and folded(name) == stations[-1].station.key):
            stations.append(_StationRows(Station(name), [(row, side)]))
        elif stations and len(stations[-1].rows) < 2:
            stations[-1].rows.append((row, side))
        elif timed and (stations or _is_timed(row)):
            raise sheet.cell_error(row, names, say(_("The station is missing.")))
    return stations


def _stops(sheet: Sheet, stations: list[_StationRows], column: int) -> Iterator[Stop]:
    for station, rows in stations:
        if rows[0][1] == DEPARTURE and rows[-1][1] == ARRIVAL:
            rows = rows[::-1]
        if times := [time for row, _side in rows if (time := sheet.time(row, column)) is not None]:
            yield Stop(station, times[0], times[-1])


def _runs_upwards(stops: list[Stop]) -> bool:
    steps = [(after.arrival - before.arrival) % DAY for before, after in pairwise(stops)]
    return any(steps) and all(step > DAY / 2 for step in steps if step)


def _swap_times(stop: Stop) -> Stop:
    if (stop.departure - stop.arrival) % DAY > DAY / 2:
        return Stop(stop.station, stop.departure, stop.arrival)
    return stop


def read(sheet: Sheet, warnings: list[Phrase]) -> Iterator[list[Run]]:
    """Yields the trains of each table."""
    for heading, body in _tables(sheet.rows):
        names, marks, trains = _columns(heading, body)
        stations = _station_rows(sheet, body, names, marks, trains, warnings)
        if len(stations) * len(trains) > 2 * limits.SHEET_CELLS:
            raise Malformed(sheet.name, say(limits.CELLS, most=limits.SHEET_CELLS))
        runs = []
        for column in trains:
            if stops := list(_stops(sheet, stations, column)):
                number = sheet.number(heading, column)
                if _runs_upwards(stops):
                    stops = [_swap_times(stop) for stop in reversed(stops)]
                    if len(stops) == 2:  # With more stops, one typo cannot be the cause.
                        warnings.append(say(UPWARDS, train=number))
                runs.append(Run(number, past_midnight(stops)))
        yield runs
