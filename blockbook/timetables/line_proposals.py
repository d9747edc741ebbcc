"""Proposes lines from a timetable's routes, for users who have not described one yet."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, count, pairwise
from math import asin, cos, radians, sin, sqrt
from typing import Any

from django.utils.text import slugify

from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.readers.formats import read
from blockbook.timetables.readers.parsed_trains import Station, folded, joined_up
from interlock import Malformed
from interlock.engine.description import MOST_POSTS
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_PROPOSALS = 300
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


def _id(station: Station, taken: set[str]) -> str:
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
        {"id": _id(station, taken), "name": station.name[:100], "km": km}
        for station, km in zip(stations, kms, strict=True)
    ]
    return Proposal(f"{stations[0].name} – {stations[-1].name}"[:100], trains, posts)


def propose(file_name: str, raw_bytes: bytes) -> list[Proposal]:
    """Returns the proposals, busiest first. Raises `Malformed`."""
    reading = read(unpacked([(file_name, raw_bytes)]), None)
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
    found = [_proposal(routes[line], len(trains)) for line, trains in lines.items()]
    return sorted(found, key=lambda proposal: (-proposal.trains, proposal.name))
