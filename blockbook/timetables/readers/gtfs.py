from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date

from blockbook.timetables.readers import feed_stations, limits
from blockbook.timetables.readers.feed import Feed, cell_error
from blockbook.timetables.readers.labels import Matcher
from blockbook.timetables.readers.parsed_trains import (
    Reading,
    Run,
    Stop,
    past_midnight,
    stop_at,
)
from blockbook.timetables.readers.service_days import NoService, ServiceDays
from blockbook.timetables.readers.sheet import located, tidy
from blockbook.timetables.readers.time_parsing import format_time, seconds
from interlock import Malformed, Phrase
from interlock.model.fields import TRAIN
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

# These route types are tram, metro, rail, cable tram, funicular and monorail, basic and extended.
_ON_RAILS = {str(kind) for kind in (0, 1, 2, 5, 7, 12, 1400)} | {
    str(kind) for first in (100, 300, 400, 500, 600, 900) for kind in range(first, first + 100)
}
_NO_RAILS = _("The feed marks none of its routes as a railway, so all are taken for trains.")
_TOO_FREQUENT = _("The frequencies make more than {most} calls.")
_ELSEWHERE = _("Trips of other lines that cannot be read are passed over: {count}. {first}")
_NOT_HERE = _("The feed has no trains on this line on {day}.")
_MOST_HOURS = 240
_NO_PASSENGERS = ["1", "1"]
"""A call where nobody may board or alight is how a feed gives a passing time."""


def _time(table: str, row: int, column: str, text: str) -> int:
    if (time := seconds(text, _MOST_HOURS)) is None:
        raise cell_error(table, row, column, text)
    return time


def _integer(table: str, row: int, column: str, text: str) -> int:
    if not text.isdecimal() or len(text) > 18:
        raise cell_error(table, row, column, text)
    return int(text)


class _Trips:
    """Reads the calls of trips. A bad row spoils its own trip, and no other."""

    def __init__(self, feed: Feed, matcher: Matcher | None, warnings: list[Phrase]) -> None:
        self.feed, self.matcher, self.warnings = feed, matcher, warnings
        self.platforms = feed_stations.read(feed, matcher, warnings)
        self.faults: dict[str, list[Phrase]] = defaultdict(list)

    def spoil(self, trip: str, error: Malformed) -> None:
        if len(self.faults[trip]) < 10:
            self.faults[trip].append(located(error.place, error.cause))

    def _call(self, row: int, stop: str, arrives: str, leaves: str, passes: bool) -> Stop:
        if stop not in self.platforms:
            raise cell_error("stop_times", row, "stop_id", stop)
        arrival = _time("stop_times", row, "arrival_time", arrives) if arrives else None
        departure = _time("stop_times", row, "departure_time", leaves) if leaves else None
        station, track = self.platforms[stop]
        [call] = stop_at(station, arrival, departure)
        return call._replace(stops=not passes, track=track) if passes or track else call

    def stops(self, trips: Collection[str]) -> dict[str, list[Stop]]:
        calls: dict[str, dict[int, Stop]] = defaultdict(dict)
        table, columns = "stop_times", "trip_id stop_id stop_sequence arrival_time departure_time"
        for row, cells in self.feed.rows(table, columns, "pickup_type drop_off_type"):
            if cells[0] not in trips or not (cells[3] or cells[4]):
                continue
            trip, stop, order, arrives, leaves, *boarding = cells
            try:
                call = self._call(row, stop, arrives, leaves, boarding == _NO_PASSENGERS)
                if (
                    calls[trip].setdefault(_integer(table, row, "stop_sequence", order), call)
                    != call
                ):
                    raise cell_error(table, row, "stop_sequence", order)
            except Malformed as error:
                self.spoil(trip, error)
        return {trip: past_midnight(by[n] for n in sorted(by)) for trip, by in calls.items()}

    def starts(self, trips: dict[str, list[Stop]]) -> dict[str, list[int]]:
        starts: dict[str, list[int]] = defaultdict(list)
        table, columns, calls = "frequencies", "trip_id start_time end_time headway_secs", 0
        for row, (trip, first, end, every) in self.feed.rows(table, columns):
            if trip not in trips:
                continue
            try:
                if not (headway := _integer(table, row, "headway_secs", every)):
                    raise cell_error(table, row, "headway_secs", every)
                span = _time(table, row, "start_time", first), _time(table, row, "end_time", end)
            except Malformed as error:
                self.spoil(trip, error)
                continue
            calls += len(times := range(*span, headway)) * len(trips[trip])
            limits.at_most(calls, limits.SHEET_CELLS, _TOO_FREQUENT, f"{table}.txt")
            starts[trip] += times
        return starts

    def on_the_line(self, trips: Collection[str]) -> list[str]:
        """Lists the trips with two calls on the line, of which one may be at an unknown stop."""
        places: dict[str, set[str | None]] = defaultdict(set)
        for _row, (trip, stop) in self.feed.rows("stop_times", "trip_id stop_id"):
            if self.matcher and trip in trips:
                platform = self.platforms.get(stop)
                places[trip].add(self.matcher(platform.station) if platform else "")
        return [trip for trip, found in places.items() if len(found - {None}) > 1]

    def check(self, any_sound: bool) -> None:
        """Refuses the faults of the line's own trains, and warns of the others."""
        if not self.faults:
            return
        ours = self.on_the_line(self.faults) if any_sound else self.faults
        limits.refuse(list({str(c): c for trip in ours for c in self.faults[trip]}.values()))
        first = next(iter(self.faults.values()))[0]
        self.warnings.append(say(_ELSEWHERE, count=len(self.faults), first=first))


def _train_number(name: str, start: int | None = None) -> str:
    ending = "" if start is None else f"-{format_time(start).replace(':', '')}"
    printable = "".join(filter(str.isprintable, tidy(name).upper()))
    return printable[: TRAIN.longest - len(ending)].strip() + ending or "?"


def _runs(
    reader: _Trips, trips: dict[str, tuple[str, str, frozenset[date] | None]]
) -> Iterator[Run]:
    stops = reader.stops(trips)
    starts = reader.starts(stops)
    stops = {trip: calls for trip, calls in stops.items() if trip not in reader.faults}
    reader.check(any_sound=bool(stops))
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


def read(
    feed: Feed, day: date | None, matcher: Matcher | None = None, until: date | None = None
) -> Reading:
    """Reads the trips from `day` to `until`, or of every day if it is None."""
    reading = Reading(is_feed=True)
    routes = {c[0]: c for _row, c in feed.rows("routes", "route_id", "route_type route_short_name")}
    others = {route for route, cells in routes.items() if cells[1] and cells[1] not in _ON_RAILS}
    if others and len(others) == len(routes):
        reading.warnings.append(say(_NO_RAILS))
        others = set()
    days = ServiceDays(feed, day, until) if day else None
    reader = _Trips(feed, matcher, reading.warnings)
    trips, services, other_days = {}, set(), set()
    for _row, cells in feed.rows("trips", "trip_id service_id route_id", "trip_short_name"):
        trip, service, route, number = cells
        if route not in others:
            services.add(service)
            if days and service in days.faults:
                reader.spoil(trip, days.faults[service])
            dates = days.dates(service) if days else None
            if days and not dates and service not in days.faults:
                other_days.add(trip)
            else:
                trips[trip] = number, (routes[route][2] if route in routes else "") or route, dates
    if days and not trips:
        raise days.no_trains_error(services)
    reading.runs = list(_runs(reader, trips))
    if days and matcher and other_days:
        called_at = {
            matcher(s) for s in {stop.station for run in reading.runs for stop in run.stops}
        }
        if len(called_at - {None}) < 2 and reader.on_the_line(other_days):
            raise NoService("date", say(_NOT_HERE, day=days.asked_for))
    reading.zone = next((c[0] for _row, c in feed.rows("agency", "", "agency_timezone")), "")
    return reading
