"""Reads the tables of a sheet that have one row for each call."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from blockbook.timetables.readers import journeys, limits, weekdays
from blockbook.timetables.readers.headings import (
    ARRIVAL,
    DAYS,
    DEPARTURE,
    NAME,
    ORDER,
    PASS,
    REMARK,
    SERVICE,
    STATION,
    STOPS,
    TIME,
    TRACK,
    TRAIN,
    TRAIN_REMARK,
    meaning,
    yes_or_no,
)
from blockbook.timetables.readers.journeys import Journey, Timing
from blockbook.timetables.readers.labels import Labels
from blockbook.timetables.readers.parsed_trains import DAY, Run, Station, Stop
from blockbook.timetables.readers.sheet import Sheet, is_meant_as_a_time
from blockbook.timetables.readers.time_parsing import half_of_day, is_no_call, is_plainly_a_time
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_TIMES = (ARRIVAL, PASS, DEPARTURE, TIME)
_TWICE = _("“{value}” means the same as “{other}”. Remove one of the two columns.")
_NOT_YES_OR_NO = _("“{value}” does not say whether the train stops. Write yes or no.")
_UNKNOWN = _("The heading “{name}” is not known, so its times are passed over.")
NOT_TIMES = _("It stands under or beside “{name}”, which is not a train's time.")


@dataclass
class _Table:
    heading: int
    span: range
    columns: dict[str, int]
    rows: list[int] = field(default_factory=list)


@dataclass
class _Train:
    run: Run
    calls: list[tuple[int, str, list[Timing]]] = field(default_factory=list)
    """Each call has its position in the table, its sequence number and its times."""


def _is_complete(words: list[str]) -> bool:
    return bool({TRAIN, SERVICE} & set(words)) and any(word in _TIMES for word in words)


def _spans(cells: dict[int, str]) -> Iterator[dict[int, str]]:
    """Splits a row of headings where its first heading comes again, for tables side by side."""
    words = {column: word for column, text in cells.items() if (word := meaning(text))}
    if not _is_complete(list(words.values())) or any(map(is_plainly_a_time, cells.values())):
        return
    first = next(iter(words.values()))
    parts: list[dict[int, str]] = []
    for column, word in words.items():
        if word == first:
            parts.append({})
        parts[-1][column] = word
    yield from parts if all(_is_complete(list(part.values())) for part in parts) else [words]


def _station_column(sheet: Sheet, labels: Labels, row: int, words: dict[int, str]) -> int | None:
    """Goes by the heading, or else by where the line's stations stand."""
    headed = [column for column, word in words.items() if word == STATION]
    headed = headed or [column for column, word in words.items() if word == STOPS]
    others = [
        c for c in list(sheet.rows[row])[:50] if labels.matcher and words.get(c, NAME) == NAME
    ]

    def places(column: int) -> int:
        below = (sheet.text(at, column) for at in range(row + 1, row + 30))
        return len(set(map(labels.place, below)) - {None})

    if headed:
        return max(headed, key=places) if labels.matcher else headed[0]
    return next((column for column in others if places(column) > 1), None)


def _tables_at(sheet: Sheet, labels: Labels, row: int) -> Iterator[_Table]:
    parts = list(_spans(sheet.rows[row]))
    edges = [1, *(min(part) for part in parts[1:]), limits.SHEET_CELLS]
    for words, span in zip(parts, pairwise(edges), strict=False):
        if not (station := _station_column(sheet, labels, row, words)):
            continue
        columns = {STATION: station}
        for column, word in words.items():
            if word == STATION and yes_or_no(sheet.text(row + 1, column)) is not None:
                word = STOPS if sheet.text(row + 1, column).isalpha() else word
            if word in columns and word in (TRAIN, *_TIMES):
                value, other = (quoted(sheet.text(row, c)) for c in (column, columns[word]))
                sheet.refuse(row, column, say(_TWICE, value=value, other=other))
            if column != station:
                columns.setdefault(word, column)
        columns.setdefault(TRAIN, columns.get(SERVICE, 0))
        yield _Table(row, range(*span), columns)


def _tables(sheet: Sheet, labels: Labels) -> list[_Table]:
    tables: list[_Table] = []
    current: list[_Table] = []
    headings = sum(1 for cells in sheet.rows.values() for _part in _spans(cells))
    limits.at_most(headings, limits.TRAINS, limits.TOO_MANY_TABLES, sheet.name)
    for row in sheet.rows:
        if found := list(_tables_at(sheet, labels, row)):
            tables += (current := found)
            limits.at_most(len(found), limits.TABLES, limits.TOO_MANY_TABLES, sheet.name)
            continue
        current = [table for table in current if not _starts_a_grid(sheet, labels, table, row)]
        for table in current:
            table.rows.append(row)
    return tables


def _starts_a_grid(sheet: Sheet, labels: Labels, table: _Table, row: int) -> bool:
    train, station = (sheet.text(row, table.columns[word]) for word in (TRAIN, STATION))
    is_label = bool(labels.matcher and labels.place(train)) and is_plainly_a_time(station)
    is_heading = {meaning(train), meaning(station)} & {TRAIN, STATION} and not labels.place(station)
    return is_label or bool(is_heading and len(sheet.rows[row]) > 1)


def _by_time(calls: list[list[Timing]]) -> list[list[Timing]]:
    """Sorts calls on a 24-hour circle, starting after the longest gap."""
    calls = sorted(calls, key=_moment)
    waits = [(_moment(calls[at]) - _moment(calls[at - 1])) % DAY for at in range(len(calls))]
    start = waits.index(max(waits))
    return calls[start:] + calls[:start]


def _moment(call: list[Timing]) -> int:
    return next((timing.time for timing in call if timing.time), 0)


def _in_order(listed: list[tuple[int, str, list[Timing]]]) -> list[list[Timing]]:
    if all(order.isdecimal() and len(order) < 10 for _at, order, _call in listed):
        return [call for _at, _order, call in sorted(listed, key=lambda one: int(one[1]))]
    calls = [call for _at, _order, call in listed]
    adjacent = listed[-1][0] - listed[0][0] < len(listed)
    back = [0 < (_moment(a) - _moment(b)) % DAY <= DAY / 2 for a, b in pairwise(calls)]
    # Rows that are sorted by station, or latest first, say nothing of the running order.
    return _by_time(calls) if any(back) and (not adjacent or (all(back) and back[1:])) else calls


def _call(sheet: Sheet, labels: Labels, table: _Table, row: int) -> list[Timing]:
    columns = table.columns
    label = sheet.text(row, columns[STATION])
    cells = [((row, columns[word]), word) for word in _TIMES if word in columns]
    is_ours = labels.matcher and labels.place(label)
    if not is_ours and not any(is_meant_as_a_time(sheet.text(*cell)) for cell, _word in cells):
        return []  # This is a title or a note.
    if any(not is_no_call(sheet.text(*cell)) for cell, word in cells if word != TIME):
        cells = [(cell, word) for cell, word in cells if word != TIME]
    stops = sheet.use(row, columns.get(STOPS))
    if not is_no_call(stops) and yes_or_no(stops) is None:
        sheet.refuse(row, columns[STOPS], say(_NOT_YES_OR_NO, value=quoted(stops)))
    track, remark = (sheet.use(row, columns.get(word)) for word in (TRACK, REMARK))
    name = labels.split(label)[0] if is_ours else label
    stop = Stop(Station(name), 0, 0, yes_or_no(stops) is not False, track, remark)
    marked = [(c, word, half_of_day(sheet.text(row, c[1] + 1))) for c, word in cells]
    found = journeys.timings(sheet, stop, marked)
    sheet.use(row, columns[STATION])
    if found and (not label or label.startswith("=")):
        sheet.refuse(row, columns[STATION], say(_("The station is missing.")))
    return found


def _without_notes(sheet: Sheet, labels: Labels, table: _Table) -> Iterator[int]:
    """A note such as “Printed 12:30” stands apart, with no train number or station of the line."""
    last, step = table.heading, 0
    for row in table.rows:
        train, station = (sheet.text(row, table.columns[word]) for word in (TRAIN, STATION))
        has_number = any(map(str.isdigit, train)) and not is_plainly_a_time(train)
        is_apart = 0 < step < row - last and not (labels.matcher and labels.place(station))
        is_full = train and station and len(sheet.rows[row]) > 2
        if has_number or is_full or not is_apart:
            last, step = row, row - last
            yield row
        elif len(sheet.rows[row]) == 1 and train:
            yield row  # This may be the name of the train below it.


def _pass_over_the_rest(sheet: Sheet, table: _Table, rows: list[int]) -> None:
    unknown = {}
    for row in rows:
        for column, text in sheet.rows[row].items():
            if column in table.span and (row, column) not in sheet.fates:
                if not (name := sheet.text(table.heading, column)):
                    continue
                sheet.pass_over(row, column, say(NOT_TIMES, name=quoted(name)))
                if is_plainly_a_time(text) and not meaning(name):
                    unknown[column] = quoted(name)
    for column, name in unknown.items():
        sheet.warn(table.heading, column, say(_UNKNOWN, name=name))


def _read(sheet: Sheet, labels: Labels, table: _Table, trains: dict[object, _Train]) -> None:
    columns, number = table.columns, ""
    for column in columns.values():
        sheet.use(table.heading, column)
    calls = {row: _call(sheet, labels, table, row) for row in _without_notes(sheet, labels, table)}
    days_at = columns.get(DAYS, 0)
    dated = ((row, days_at) for row in calls if calls[row] or sheet.text(row, columns[TRAIN]))
    days = weekdays.read(sheet, dated, sheet.text(table.heading, days_at))
    last_days: dict[str, weekdays.Days] = {}
    count = 0
    for row, call in calls.items():
        # The number is often written only once, above or beside the train's first call.
        text = sheet.text(row, columns[TRAIN])
        if text not in ('"', "〃") and ((call and (text or not number)) or 0 < len(text) <= 20):
            number = sheet.number(row, columns[TRAIN], text)
        if (row, days_at) in days:
            if number not in last_days and (number, None) in trains:
                trains[number, days[row, days_at]] = trains.pop((number, None))
            last_days[number] = days[row, days_at]
        if not call:
            continue
        train = trains.setdefault((number, last_days.get(number)), _Train(Run(number or "?", [])))
        name, remark = (sheet.use(row, columns.get(word)) for word in (NAME, TRAIN_REMARK))
        train.run = train.run._replace(
            name=train.run.name or name,
            remark=train.run.remark or remark,
            weekdays=last_days.get(number),
        )
        train.calls.append((count, sheet.use(row, columns.get(ORDER)), call))
        count += 1
    _pass_over_the_rest(sheet, table, [row for row, call in calls.items() if call])


def read(sheet: Sheet, labels: Labels) -> list[Run]:
    """A heading may be repeated at the top of each page, so a train may span tables."""
    trains: dict[object, _Train] = {}
    for table in _tables(sheet, labels):
        _read(sheet, labels, table, trains)
    listed = [
        Journey(train.run, [timing for call in _in_order(train.calls) for timing in call])
        for train in trains.values()
    ]
    return journeys.runs(sheet, listed)
