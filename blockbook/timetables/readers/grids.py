"""Reads the tables that have stations along one side and trains along the other."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from blockbook.timetables.readers import grid_finding, grid_trains, journeys, limits, weekdays
from blockbook.timetables.readers.call_rows import NOT_TIMES
from blockbook.timetables.readers.grid_finding import Grid
from blockbook.timetables.readers.grid_trains import TrainColumns
from blockbook.timetables.readers.headings import (
    ARRIVAL,
    DAYS,
    DETAILS,
    MARKS,
    NAME,
    REMARK,
    TRACK,
    TRAIN_REMARK,
    meaning,
)
from blockbook.timetables.readers.journeys import Journey, Timing
from blockbook.timetables.readers.labels import Labels
from blockbook.timetables.readers.parsed_trains import Run, Station, Stop
from blockbook.timetables.readers.sheet import Sheet, is_meant_as_a_time
from blockbook.timetables.readers.time_parsing import half_of_day, is_no_call, written
from interlock import Malformed
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_PASSED_OVER = _("{sheet}: row {row}, “{name}”, has no times and is passed over.")
_DAYS_IN_TITLE = _(
    "“{name}” is taken for a title, so these trains run on any day. To limit them, add a row Days."
)
_NO_TIMES = _("“{name}” has no times and is passed over.")


@dataclass
class _StationRows:
    station: Station
    marks: dict[int, str] = field(default_factory=dict)
    """Maps each row of times to its mark, such as the one for arrivals."""
    tracks: list[int] = field(default_factory=list)


def _name_and_mark(grid: Grid, row: int, lettered: bool, awaits_departure: bool) -> tuple[str, str]:
    label = grid.label(row)
    # A lone “A” or “D” is a station, unless the one above still lacks its departure.
    if meaning(label) in MARKS and (awaits_departure or (label[1:] and not grid.place(row))):
        return "", meaning(label)
    name, mark = grid.labels.split(label)
    is_ours = grid.labels.matcher and grid.place(row)
    if mark and not is_ours and not lettered and re.search(r" [ADV]$|^[ADV] ", label):
        name, mark = label, ""  # “Post A” is a name.
    aside = (text for at, text in grid.cells(row).items() if at not in grid.timed_columns)
    return name, mark or next((word for word in map(meaning, aside) if word in MARKS), "")


def _pass_over_words(grid: Grid, row: int) -> None:
    sheet, name = grid.sheet, quoted(grid.label(row))
    if sheet.is_turned:
        sheet.warn(row, grid.column, say(_NO_TIMES, name=name))
    else:
        sheet.warnings.append(say(_PASSED_OVER, sheet=sheet.name, row=row, name=name))


def _station_rows(grid: Grid) -> list[_StationRows]:
    stations: list[_StationRows] = []
    first_tracks = [row for row in grid.head if grid.kind(row) == TRACK and grid.label(row)]
    # If the letters are marks, the first station has one too.
    lettered = bool(grid.labels.split(grid.label(grid.anchors[0]))[1])
    for row in grid.body:
        last = stations[-1] if stations else None
        awaits = last is not None and list(last.marks.values()) == [ARRIVAL]
        name, mark = _name_and_mark(grid, row, lettered, awaits)
        is_ours = grid.labels.matcher and grid.place(row)
        texts = [text for at, text in grid.cells(row).items() if at in grid.timed_columns]
        if mark != TRACK:
            if grid.kind(row) in DETAILS or grid_trains.is_row_of_halves(grid, row):
                continue
            mistyped = any(re.search(r"\d[:.,]\d|^=", text) for text in texts)
            mistyped |= not name and any(map(is_meant_as_a_time, texts))
            is_among = (is_ours or mark) and row < grid.anchors[-1]
            if grid.has_words(row) and not mistyped and not is_among:
                if name and not grid_trains.is_row_of_days(grid, row):
                    _pass_over_words(grid, row)
                continue
            if not name and not mark and not any(map(is_meant_as_a_time, texts)):
                continue
        if name and not (last and Station(name).key == last.station.key):
            stations.append(last := _StationRows(Station(name), tracks=first_tracks))
            first_tracks = []
        if mark == TRACK:
            (last.tracks if last else first_tracks).append(row)
        elif last and (len(last.marks) < 2 or (mark and mark not in last.marks.values())):
            last.marks[row] = mark
        elif any(map(is_meant_as_a_time, texts)):
            twice = say(_("“{name}” has more than an arrival and a departure."), name=quoted(name))
            grid.sheet.refuse(
                row, grid.column, twice if name else say(_("The station is missing."))
            )
        if name.startswith("="):
            grid.sheet.refuse(row, grid.column, say(_("The station is missing.")))
    return stations


def _halves(grid: Grid, trains: list[TrainColumns]) -> dict[int, dict[int, int]]:
    """Reads the rows of a.m. and p.m. A mark holds for the trains after it, up to the next."""
    found: dict[int, dict[int, int]] = {}
    for row in grid.head + grid.body:
        if grid_trains.is_row_of_halves(grid, row):
            half = None
            for column in (column for train in trains for column in train.marks):
                own = half_of_day(grid.sheet.spanning(row, column))
                half = half if own is None and row in grid.head else own
                if half is not None:
                    found.setdefault(column, {})[row] = half
    return found


def _timings(
    sheet: Sheet,
    stations: list[_StationRows],
    train: TrainColumns,
    tracks_for_all: list[int],
    halves: dict[int, dict[int, int]],
) -> Iterator[Timing]:
    timed = {column: mark for column, mark in train.marks.items() if mark != TRACK}
    beside = [column for column in train.marks if column not in timed] + tracks_for_all
    marked = next((halves[column] for column in timed if column in halves), {})
    for one in stations:
        places = [(row, column) for row in one.tracks for column in timed]
        places += [(row, column) for column in beside for row in one.marks]
        tracks = [text for cell in places if not is_no_call(text := sheet.use(*cell))]
        cells = [
            (
                (row, column),
                mark or side,
                next((marked[r] for r in reversed(marked) if r < row), None),
            )
            for row, mark in one.marks.items()
            for column, side in timed.items()
        ]
        stop = Stop(one.station, 0, 0, track=tracks[0] if tracks else "")
        yield from journeys.timings(sheet, stop, cells)


def _with_details(grid: Grid, heading: int | None, runs: dict[int, Run]) -> None:
    """Adds the days, names and remarks to the runs, which are given by their columns."""
    sheet = grid.sheet
    for row in grid.head + grid.body:
        kind = grid.kind(row)
        if row == heading or (grid.labels.matcher and grid.place(row)):
            continue
        if kind == DAYS or (
            kind not in DETAILS - {REMARK} and grid_trains.is_row_of_days(grid, row)
        ):
            cells = [(row, column) for column in runs]
            if kind == REMARK:
                cells = [cell for cell in cells if weekdays.names_days(sheet.text(*cell))]
            for (_row, column), days in weekdays.read(sheet, cells, grid.label(row)).items():
                runs[column] = runs[column]._replace(weekdays=days)
        if kind in (NAME, REMARK, TRAIN_REMARK):
            for column, run in runs.items():
                if not is_no_call(text := sheet.use(row, column)):
                    name, remark = (text, run.remark) if kind == NAME else (run.name, text)
                    runs[column] = run._replace(name=name, remark=remark)
        elif kind in DETAILS - {TRACK, DAYS}:
            why = say(NOT_TIMES, name=quoted(grid.label(row)) or "–")
            for column in runs:
                sheet.pass_over(row, column, why)


def _read(grid: Grid) -> list[Run]:
    sheet, stations = grid.sheet, _station_rows(grid)
    heading = grid_trains.numbers_row(grid)
    rows = [row for one in stations for row in one.marks]
    columns = grid_trains.trains(grid, heading, rows)
    if len(rows) * len(columns) > 2 * limits.SHEET_CELLS:
        raise Malformed(sheet.name, say(limits.CELLS, most=limits.SHEET_CELLS))
    trains = [train for train in columns if set(train.marks.values()) != {TRACK}]
    tracks = [min(train.marks) for train in columns if set(train.marks.values()) == {TRACK}]
    halves = _halves(grid, trains)
    times = {min(t.marks): list(_timings(sheet, stations, t, tracks[:1], halves)) for t in trains}
    top = heading or max(grid.body[0] - 1, 1)
    runs = {
        at: Run(sheet.number(top, at, train.number), [])
        for train in trains
        if times[at := min(train.marks)]
    }
    _with_details(grid, heading, runs)
    for row in grid.body:
        sheet.use(row, grid.column)
    for row in grid.head:
        if (
            runs
            and weekdays.names_days(title := grid.label(row))
            and title[2:]
            and not any(run.weekdays for run in runs.values())
        ):
            sheet.warn(row, grid.column, say(_DAYS_IN_TITLE, name=quoted(title)))
        for column, text in grid.cells(row).items():
            if column in grid.timed_columns and (row == heading or not written(text)):
                sheet.use(row, column)
    # The trains on each side of the stations are listed in their own order.
    sides = groupby(runs, lambda column: column < grid.column)
    listed = ([Journey(runs[at], times[at]) for at in side] for _left, side in sides)
    return [run for side in listed for run in journeys.runs(sheet, side, either_way=True)]


def read(sheet: Sheet, labels: Labels) -> list[Run]:
    """Starts with the orientation that lists more stations, and tries the other on what is left."""
    found = {turned: grid_finding.find(sheet.remainder(turned), labels) for turned in (False, True)}
    first = max(found, key=lambda turned: sorted((g.strength for g in found[turned]), reverse=True))
    runs = [run for grid in found[first] for run in _read(grid)]
    if found[not first] and labels.matcher and not sheet.problems:
        for grid in grid_finding.find(sheet.remainder(not first), labels):
            runs += _read(grid)
    return runs
