"""Proposes lines from a timetable's routes, for users who have not described one yet."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, count, pairwise
from math import asin, cos, radians, sin, sqrt
from typing import Any

from django.utils.text import slugify

from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.readers.formats import read
from blockbook.timetables.readers.parsed_trains import (
    Network,
    Reading,
    Station,
    Stretch,
    folded,
    joined_up,
)
from interlock import Malformed
from interlock.engine.description import MOST_POSTS
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_PROPOSALS = 300
ONE_RAILWAY = 100
"""A feed with more stations holds many lines, so only its busiest is proposed."""
_EARTH_KM = 6371


@dataclass(frozen=True)
class Proposal:
    name: str
    trains: int
    """This counts the train numbers, on any day, that call only at these posts."""
    posts: list[dict[str, Any]]
    """Posts are in running order, with `id`, `name` and `km` (None without coordinates)."""


def _great_circle_km(one: tuple[float, float], two: tuple[float, float]) -> float:
    north, east, north_2, east_2 = map(radians, (*one, *two))
    half = (
        sin((north_2 - north) / 2) ** 2 + cos(north) * cos(north_2) * sin((east_2 - east) / 2) ** 2
    )
    return 2 * _EARTH_KM * asin(sqrt(min(half, 1)))


def post_id(station: Station, taken: set[str]) -> str:
    """Prefers the feed's id if it is a word, because the railway's sheets may use it."""
    word = station.key if station.ids and station.key.isalpha() else ""
    plain = "-".join(map(folded, station.name.replace("-", " ").split()))
    stem = (slugify(word) or slugify(plain) or "post")[:50]
    tries = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
    taken.add(found := next(name for name in tries if name not in taken))
    return found


def _proposal(stations: list[Station], trains: int) -> Proposal:
    positions = [station.position for station in stations if station.position]
    kms: list[float | None] = [None] * len(stations)
    if len(positions) == len(stations):
        steps = (max(_great_circle_km(*pair), 0.1) for pair in pairwise(positions))
        kms = [round(km, 1) for km in accumulate(steps, initial=0.0)]
    taken: set[str] = set()
    posts = [
        {"id": post_id(station, taken), "name": station.name[:100], "km": km}
        for station, km in zip(stations, kms, strict=True)
    ]
    return Proposal(f"{stations[0].name} – {stations[-1].name}"[:100], trains, posts)


def _routes(reading: Reading) -> list[tuple[list[Station], int]]:
    """Returns each route's stations and its count of trains, busiest first."""
    routes: dict[frozenset[str], list[Station]] = {}
    numbers = defaultdict(set)
    for run in joined_up(reading.runs):
        stations = {stop.station.key: stop.station for stop in run.stops}
        if 2 <= len(stations) <= MOST_POSTS:
            routes.setdefault(frozenset(stations), list(stations.values()))
            numbers[frozenset(stations)].add(run.number)
    # In a large file, a route with one train is a diversion or a typo, and must not hide others.
    large_file = len(reading.runs) >= 50
    lines: dict[frozenset[str], set[str]] = {}
    for route in sorted(
        routes, key=lambda route: (large_file and len(numbers[route]) == 1, -len(route))
    ):
        wider = [line for line in lines if route <= line]
        for line in wider:
            lines[line] |= numbers[route]
        if not wider and len(lines) < MOST_PROPOSALS:
            lines[route] = set(numbers[route])
    if not lines:
        raise Malformed("", say(_("No train in this file calls at two stations.")))
    found = [(routes[line], len(trains)) for line, trains in lines.items()]
    return sorted(found, key=lambda route: (-route[1], route[0][0].name, route[0][-1].name))


def propose(file_name: str, raw_bytes: bytes) -> list[Proposal]:
    """Returns the proposals, busiest first. Raises `Malformed`."""
    reading = read(unpacked([(file_name, raw_bytes)]), None)
    return [_proposal(stations, trains) for stations, trains in _routes(reading)]


def _with_route(pairs: list[tuple[str, str]], route: list[str]) -> list[tuple[str, str]]:
    """Adds a route's new stations, as a branch or between two neighbours, but makes no loop.

    A train that skips stations cannot be told from one that takes another way.
    """
    known = {key for pair in pairs for key in pair}
    shared = [at for at, key in enumerate(route) if key in known]
    if not shared:
        return pairs
    for one, two in pairwise(shared):
        between = route[one : two + 1]
        for part in (between, between[::-1]):
            if (part[0], part[-1]) in pairs:
                at = pairs.index((part[0], part[-1]))
                pairs = [*pairs[:at], *pairwise(part), *pairs[at + 1 :]]
    return [*pairs, *pairwise(route[shared[0] :: -1]), *pairwise(route[shared[-1] :])]


def network_of(reading: Reading) -> Network:
    """Returns the planner's own network, or else the one that the trains' routes suggest."""
    if reading.network:
        return reading.network
    stations = {stop.station.key: stop.station for run in reading.runs for stop in run.stops}
    main, *others = (route for route, _trains in _routes(reading))
    if reading.is_feed and len(stations) > ONE_RAILWAY:
        stations, others = {station.key: station for station in main}, []
    pairs = list(pairwise(station.key for station in main))
    # The second round adds the branches of branches that came later in the first.
    for route in others * 2:
        if len(pairs) < MOST_POSTS:
            pairs = _with_route(pairs, [station.key for station in route])
    stretches = []
    for start, end in ((stations[one], stations[two]) for one, two in pairs):
        km = start.position and end.position and _great_circle_km(start.position, end.position)
        stretches.append(Stretch(start, end, None if km is None else max(round(km, 1), 0.1), 1))
    return Network(_proposal(main, 0).name, list(stations.values()), stretches)
