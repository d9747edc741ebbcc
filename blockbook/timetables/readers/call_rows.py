"""Reads a sheet that has one row for each call."""

from itertools import pairwise

from blockbook.timetables.readers.csv_rows import Row
from blockbook.timetables.readers.headings import (
    ARRIVAL,
    DEPARTURE,
    ORDER,
    STATION,
    TIME,
    TRAIN,
    meaning,
)
from blockbook.timetables.readers.parsed_trains import (
    DAY,
    Run,
    Station,
    Stop,
    past_midnight,
    stop_at,
)
from blockbook.timetables.readers.sheet import Sheet, cell
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_TIMES = {ARRIVAL, DEPARTURE, TIME}


def _is_heading(row: Row) -> bool:
    found = set(map(meaning, row[1]))
    return bool(found & _TIMES) and found >= {TRAIN, STATION}


def _columns(sheet: Sheet, row: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, text in enumerate(row[1]):
        if (word := meaning(text)) in columns and word in {TRAIN, *_TIMES}:
            cause = _("“{value}” means the same as “{other}”. Remove one of the two columns.")
            other = quoted(cell(row, columns[word]))
            raise sheet.cell_error(row, column, say(cause, value=quoted(text), other=other))
        columns.setdefault(word, column)
    return columns


def _by_time(stops: list[Stop]) -> list[Stop]:
    """Sorts stops on a 24-hour circle, starting after the longest gap."""
    stops = sorted(stops, key=lambda stop: stop.arrival)
    waits = [(stops[at].arrival - stops[at - 1].arrival) % DAY for at in range(len(stops))]
    start = waits.index(max(waits))
    return stops[start:] + stops[:start]


def _in_order(calls: list[tuple[int, str, Stop]]) -> list[Stop]:
    if all(order.isdecimal() for _at, order, _stop in calls):
        return [stop for _at, _order, stop in sorted(calls, key=lambda call: int(call[1]))]
    stops = [stop for _at, _order, stop in calls]
    adjacent = calls[-1][0] - calls[0][0] < len(calls)
    back = [a.arrival > b.arrival for a, b in pairwise(past_midnight(stops))]
    # Rows that are sorted by station, or latest first, say nothing of the running order.
    return _by_time(stops) if any(back) and (not adjacent or (all(back) and back[1:])) else stops


def read(sheet: Sheet) -> list[Run] | None:
    """Returns None if the sheet has no train, station and time headings."""
    if not any(map(_is_heading, sheet.rows)):
        return None
    trains: dict[str, list[tuple[int, str, Stop]]] = {}
    columns: dict[str, int] = {}
    number, count = "", 0
    for row in sheet.rows:
        if _is_heading(row):
            columns, number = _columns(sheet, row), ""
            continue
        if not columns:
            continue
        arrival, departure, time = (
            sheet.time(row, columns.get(c)) for c in (ARRIVAL, DEPARTURE, TIME)
        )
        name = cell(row, columns[STATION])
        stops = stop_at(Station(name), arrival, departure) or stop_at(Station(name), time, time)
        # The number is often written only once, above or beside the train's first call.
        if (stops and not number) or 0 < len(cell(row, columns[TRAIN])) <= (200 if stops else 20):
            number = sheet.number(row, columns[TRAIN])
        for stop in stops:
            if not name:
                raise sheet.cell_error(row, columns[STATION], say(_("The station is missing.")))
            trains.setdefault(number, []).append((count, cell(row, columns.get(ORDER)), stop))
            count += 1
    return [Run(number, past_midnight(_in_order(calls))) for number, calls in trains.items()]
