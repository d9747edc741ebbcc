from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date

from blockbook.timetables.readers import limits
from blockbook.timetables.readers.feed import Feed, cell_error
from blockbook.timetables.readers.parsed_trains import (
    Reading,
    Run,
    Station,
    Stop,
    past_midnight,
    stop_at,
)
from blockbook.timetables.readers.service_days import ServiceDays
from blockbook.timetables.readers.sheet import tidy
from blockbook.timetables.readers.time_parsing import format_time, seconds
from interlock.model.fields import TRAIN
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

# These route types are tram, metro, rail, cable tram, funicular and monorail, basic and extended.
_ON_RAILS = {str(kind) for kind in (0, 1, 2, 5, 7, 12, 1400)} | {
    str(kind) for first in (100, 300, 400, 500, 600, 900) for kind in range(first, first + 100)
}
_NO_RAILS = _("The feed marks none of its routes as a railway, so all are taken for trains.")
_TOO_FREQUENT = _("The frequencies make more than {most} calls.")


def _position(latitude: str, longitude: str) -> tuple[float, float] | None:
    try:
        north, east = float(latitude), float(longitude)
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 else None


def _stations(feed: Feed) -> dict[str, Station]:
    """Maps stop ids to stations. A platform maps to its parent, which also takes its id."""
    more = "stop_name stop_code parent_station stop_lat stop_lon"
    stops = {cells[0]: cells for _row, cells in feed.rows("stops", "stop_id", more)}
    platforms_of = defaultdict(list)
    for stop, cells in stops.items():
        platforms_of[cells[3] if cells[3] and cells[3] in stops else stop].append(stop)
    stations: dict[str, Station] = {}
    for parent, platforms in platforms_of.items():
        _id, name, code, _parent, north, east = stops[parent]
        ids = tuple(filter(None, dict.fromkeys([parent, *platforms, code])))
        stations |= dict.fromkeys(
            platforms, Station(tidy(name or parent), ids, _position(north, east))
        )
    return stations


def _time(table: str, row: int, column: str, text: str) -> int:
    if (time := seconds(text)) is None:
        raise cell_error(table, row, column, text)
    return time


def _integer(table: str, row: int, column: str, text: str) -> int:
    if not text.isdecimal() or len(text) > 18:
        raise cell_error(table, row, column, text)
    return int(text)


def _stops(feed: Feed, trips: Collection[str]) -> dict[str, list[Stop]]:
    stations, table = _stations(feed), "stop_times"
    calls: dict[str, dict[int, Stop]] = defaultdict(dict)
    columns = "trip_id stop_id stop_sequence arrival_time departure_time"
    for row, (trip, stop, order, arrives, leaves) in feed.rows(table, columns):
        if trip not in trips or not (arrives or leaves):
            continue
        if stop not in stations:
            raise cell_error(table, row, "stop_id", stop)
        arrival = _time(table, row, "arrival_time", arrives) if arrives else None
        departure = _time(table, row, "departure_time", leaves) if leaves else None
        [call] = stop_at(stations[stop], arrival, departure)
        if calls[trip].setdefault(_integer(table, row, "stop_sequence", order), call) != call:
            raise cell_error(table, row, "stop_sequence", order)
    return {trip: past_midnight(by[n] for n in sorted(by)) for trip, by in calls.items()}


def _starts(feed: Feed, trips: dict[str, list[Stop]]) -> dict[str, list[int]]:
    starts: dict[str, list[int]] = defaultdict(list)
    table, calls = "frequencies", 0
    for row, (trip, first, end, every) in feed.rows(
        table, "trip_id start_time end_time headway_secs"
    ):
        if trip in trips:
            if not (headway := _integer(table, row, "headway_secs", every)):
                raise cell_error(table, row, "headway_secs", every)
            span = _time(table, row, "start_time", first), _time(table, row, "end_time", end)
            calls += len(times := range(*span, headway)) * len(trips[trip])
            limits.at_most(calls, limits.SHEET_CELLS, _TOO_FREQUENT, f"{table}.txt")
            starts[trip] += times
    return starts


def _train_number(name: str, start: int | None = None) -> str:
    ending = "" if start is None else f"-{format_time(start).replace(':', '')}"
    printable = "".join(filter(str.isprintable, tidy(name).upper()))
    return printable[: TRAIN.longest - len(ending)].strip() + ending or "?"


def _runs(feed: Feed, trips: dict[str, tuple[str, str, frozenset[date] | None]]) -> Iterator[Run]:
    stops = _stops(feed, trips)
    starts = _starts(feed, stops)
    for trip, calls in stops.items():
        (number, route, dates), start = trips[trip], calls[0].departure
        fits = len(name := number or trip) <= TRAIN.longest
        name = name if fits or number else route
        if trip in starts:
            yield from (
                Run(_train_number(name, at), calls, dates=dates).later(at - start)
                for at in starts[trip]
            )
        else:
            yield Run(_train_number(name, None if fits else start), calls, dates=dates)


def read(feed: Feed, day: date | None, until: date | None = None) -> Reading:
    """Reads the trips from `day` to `until`, or of every day if it is None."""
    reading = Reading(is_feed=True)
    routes = {c[0]: c for _row, c in feed.rows("routes", "route_id", "route_type route_short_name")}
    others = {route for route, cells in routes.items() if cells[1] and cells[1] not in _ON_RAILS}
    if others and len(others) == len(routes):
        reading.warnings.append(say(_NO_RAILS))
        others = set()
    days = ServiceDays(feed, day, until) if day else None
    trips, services = {}, set()
    for _row, cells in feed.rows("trips", "trip_id service_id route_id", "trip_short_name"):
        trip, service, route, number = cells
        if route not in others:
            services.add(service)
            if days is None or service in days.running:
                name = (routes[route][2] if route in routes else "") or route
                trips[trip] = number, name, days.running[service] if days else None
    if days and not trips:
        raise days.no_trains_error(services)
    reading.runs = list(_runs(feed, trips))
    reading.zone = next((c[0] for _row, c in feed.rows("agency", "", "agency_timezone")), "")
    return reading
