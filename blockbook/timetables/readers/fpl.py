"""Reads the .fpl file of jTrainGraph and FPLedit: one line, or a network of routes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from blockbook.timetables.readers import limits, time_parsing
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.parsed_trains import Reading, Run, Station, Stop, stop_at
from blockbook.timetables.readers.planned_files import (
    LONGEST_REMARK,
    LONGEST_TRACK,
    MOST_STATIONS,
    NOT_A_TIME,
    TOO_MANY_STATIONS,
    Findings,
    distinct_names,
    name_in,
    number_in,
    words,
)
from blockbook.timetables.readers.xml_stream import End, Start, events
from interlock import Malformed, Phrase
from interlock.model.fields import TRAIN, quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

LARGEST = 20 * limits.MB
ROOT = "jTrainGraph_timetable"
WITH_THE_KM, AGAINST_THE_KM, IN_A_NETWORK = TRAINS = ("ti", "ta", "tr")
_MOST_ROUTES = 50
"""So many routes may meet at one station."""
_MARKS = [f"<{ROOT}".encode(encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be")]

Attributes = Mapping[str, str]


def _elements(name: str, raw: bytes, group: str) -> Iterator[tuple[int, Start]]:
    """Yields the root, and what lies within its child `group`, each with its depth."""
    path: list[str] = []
    for event in events(name, raw):
        if isinstance(event, Start):
            path.append(event.tag)
            if path[0] != ROOT:
                raise Malformed(name, say(_("This is not a file of jTrainGraph or FPLedit.")))
            if len(path) == 1 or path[1] == group:
                yield len(path), event
        elif isinstance(event, End):
            if path[1:] == [group] and group == "stations":
                return
            path.pop()


def _by_route(text: str) -> dict[str, str]:
    """Reads `0:10.0;1:22.0`. The file of one line gives only the value."""
    pairs = (part.rpartition(":") for part in text.split(";")[:_MOST_ROUTES] if part)
    return {route.strip()[:10]: value[:30] for route, _colon, value in pairs}


def _weekdays(digits: str) -> frozenset[int] | None:
    days = frozenset(day for day, digit in enumerate(digits[:7], 1) if digit == "1")
    return days if re.fullmatch("[01]{7}", digits) and "0" in digits else None


class _Timetable:
    def __init__(self, file: File) -> None:
        self.found, self.file, self.name = Findings(file), file, ""
        self.stations: list[Station] = []
        self.by_id: dict[str, Station] = {}

    def read_stations(self, raw: bytes) -> None:
        names: dict[str, str] = {}
        ids: dict[str, int] = {}
        routes: dict[str, list[tuple[int, float | None, str]]] = defaultdict(list)
        for depth, (tag, given) in _elements(self.file.name, raw, "stations"):
            if depth == 1:
                self.name = name_in(given.get("name", ""))
            elif (depth, tag) == (3, "sta"):
                at, tracks = len(names), _by_route(given.get("tr", ""))
                limits.at_most(at + 1, MOST_STATIONS, TOO_MANY_STATIONS, self.file.name)
                names[str(at + 1)] = name_in(given.get("name", "")) or str(at + 1)
                ids[given.get("fpl-id", "")[:20]] = at
                kms = _by_route(given.get("kml") or given.get("km") or given.get("kmr", ""))
                for route, text in (kms or {"": ""}).items():
                    routes[route].append(
                        (at, number_in(text), tracks.get(route, tracks.get("", "")))
                    )
        self.stations = [Station(name) for name in distinct_names(names).values()]
        self.by_id = {key: self.stations[at] for key, at in ids.items() if key}
        for route, along in routes.items():
            if route:
                along.sort(key=lambda each: each[1] or 0)
            elif len(routes) > 1:
                continue  # In a network, these stations are on no route.
            for (start, km, count), (end, next_km, _next) in pairwise(along):
                self.found.stretch(self.stations[start], self.stations[end], (km, next_km), count)

    def _problem(self, cause: Phrase) -> None:
        train = self.found.reading.runs[-1].number
        self.found.problem(say(_("Train {train}: {cause}"), train=train, cause=cause))

    def _time(self, text: str) -> int | None:
        time = time_parsing.seconds(text.strip()[:40])
        if time is None and text.strip():
            self._problem(say(NOT_A_TIME, value=quoted(text)))
        return time or None  # The programs write 00:00 for no time.

    def _stop(self, station: Station | None, given: Attributes) -> list[Stop]:
        arrival, departure = self._time(given.get("a", "")), self._time(given.get("d", ""))
        if station is None:
            if arrival or departure:
                self._problem(say(_("It calls at a station that the file does not have.")))
            return []
        track = words(given.get("dt") or given.get("at", ""), LONGEST_TRACK)
        both = bool(arrival and departure)
        return [s._replace(stops=both, track=track) for s in stop_at(station, arrival, departure)]

    def _begin(self, given: Attributes) -> None:
        name = name_in(given.get("name", ""))
        number = name or f"#{len(self.found.reading.runs) + 1}"
        remark, days = words(given.get("cm", ""), LONGEST_REMARK), _weekdays(given.get("d", ""))
        self.found.train(Run(number, [], name if name[TRAIN.longest :] else "", remark, days))

    def read_trains(self, raw: bytes) -> None:
        kind, in_order, against = "", iter(self.stations), []
        for depth, (tag, given) in _elements(self.file.name, raw, "trains"):
            if depth == 3:
                kind, in_order = tag, iter(self.stations)
                if kind in TRAINS:
                    self._begin(given)
                if kind == AGAINST_THE_KM:
                    against.append(self.found.reading.runs[-1])
            elif (depth, tag) == (4, "t") and kind in TRAINS:
                named = self.by_id.get(given.get("fpl-id", ""))
                for stop in self._stop(
                    named if kind == IN_A_NETWORK else next(in_order, None), given
                ):
                    self.found.call(stop)
        for run in against:
            run.stops.reverse()


def read(file: File, raw: bytes) -> Reading | None:
    """Returns None for any other file."""
    if file.path.suffix.lower() != ".fpl" and not any(mark in raw[:4096] for mark in _MARKS):
        return None
    limits.check_unpacked(len(raw), LARGEST, file.name)
    timetable = _Timetable(file)
    timetable.read_stations(raw)
    timetable.read_trains(raw)
    return timetable.found.finished(timetable.name, timetable.stations)
