"""Holds trains as parsed from a file, before they are mapped onto a line and a day."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from interlock import Malformed, Phrase
from interlock.model.words import joined

HOUR, DAY = 3600, 86400
# Unicode does not decompose these into a letter and an accent.
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """Removes case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN))


@dataclass(frozen=True, eq=False)
class Station:
    name: str
    ids: tuple[str, ...] = ()
    position: tuple[float, float] | None = None

    @property
    def key(self) -> str:
        return self.ids[0] if self.ids else folded(self.name)


class Stop(NamedTuple):
    """Times are seconds from the start of the day."""

    station: Station
    arrival: int
    departure: int
    stops: bool = True
    """This is false where the file says that the train only passes."""
    track: str = ""
    remark: str = ""

    def later(self, seconds: int) -> "Stop":
        return self._replace(arrival=self.arrival + seconds, departure=self.departure + seconds)


class Run(NamedTuple):
    number: str
    stops: list[Stop]
    name: str = ""
    """People say this in place of the number, such as “Snt 10”."""
    remark: str = ""
    weekdays: frozenset[int] | None = None
    """The train runs only on these days, with Monday 1. None means that the file does not say."""
    dates: frozenset[date] | None = None
    """A feed's train runs on these of the days that were asked for."""

    def runs_on(self, day: date) -> bool:
        in_its_week = self.weekdays is None or day.isoweekday() in self.weekdays
        return in_its_week and (self.dates is None or day in self.dates)

    @property
    def start(self) -> int:
        return self.stops[0].departure

    def later(self, seconds: int) -> "Run":
        return self._replace(stops=[stop.later(seconds) for stop in self.stops])


class Stretch(NamedTuple):
    """The line between two neighbouring stations of a planner's file."""

    start: Station
    end: Station
    km: float | None
    tracks: int
    start_km: float | None = None


@dataclass(frozen=True)
class Network:
    name: str
    stations: list[Station]
    stretches: list[Stretch]


class Unused(NamedTuple):
    """A cell that looks like a time, and belongs to no train."""

    place: str
    text: str
    why: Phrase


class Problems(Malformed):
    """Holds all of a file's problems. As a `Malformed` it reads as all of them in a row."""

    def __init__(self, causes: Sequence[Phrase]) -> None:
        super().__init__("", joined(*causes))
        self.causes = list(causes)


@dataclass
class Reading:
    runs: list[Run] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    is_feed: bool = False
    zone: str = ""
    unused: list[Unused] = field(default_factory=list)
    network: Network | None = None
    """Only a planner's file describes the layout."""


def stop_at(station: Station, arrival: int | None, departure: int | None) -> list[Stop]:
    """Uses a single time for both arrival and departure. Without a time there is no stop."""
    times = [time for time in (arrival, departure) if time is not None]
    return [Stop(station, times[0], times[-1])] if times else []


def past_midnight(stops: Iterable[Stop]) -> list[Stop]:
    """Reads 00:05 after 23:50 as 24:05. A small step back is a typo, and is kept for a warning."""
    found, last = [], 0
    for stop in stops:
        arrival, departure = stop.arrival, stop.departure
        arrival += DAY * (last - arrival > DAY / 2)
        last = departure = departure + DAY * (arrival - departure > DAY / 2)
        found.append(stop._replace(arrival=arrival, departure=departure))
    return found


def _continues(before: Run, after: Run) -> bool:
    end, start = before.stops[-1], after.stops[0]
    turns = {s.station.key for s in before.stops[-2:-1]} & {s.station.key for s in after.stops[1:2]}
    waits = start.departure - end.arrival
    return end.station.key == start.station.key and 0 <= waits <= 3 * HOUR and not turns


def joined_up(runs: Iterable[Run]) -> Iterator[Run]:
    """Joins runs with the same number where one starts as another ends."""
    trains: dict[str, list[Run]] = {}
    for run in sorted(runs, key=lambda run: run.start):
        parts = trains.setdefault(run.number, [])
        if before := next((part for part in parts[-10:] if _continues(part, run)), None):
            before.stops[-1] = before.stops[-1]._replace(departure=run.start)
            before.stops.extend(run.stops[1:])
        else:
            parts.append(run._replace(stops=list(run.stops)))
    return (run for parts in trains.values() for run in parts)
