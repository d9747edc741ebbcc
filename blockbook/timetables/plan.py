"""Stores and loads a day's trains and their calls."""

import zlib
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

import msgspec
from django.db.models import QuerySet

from blockbook.db.prepared import prepared
from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.timetables.models import Timetable


@dataclass(frozen=True)
class Call:
    """A call at a post or a halt. Times are in UTC, and at least one is given."""

    post: str
    arrival: datetime | None
    departure: datetime | None
    stops: bool = True
    track: str = ""
    remark: str = ""

    @property
    def arrives(self) -> datetime:
        moment = self.arrival or self.departure
        assert moment is not None
        return moment

    @property
    def leaves(self) -> datetime:
        return self.departure or self.arrives


@dataclass(frozen=True)
class Train:
    number: str
    calls: tuple[Call, ...]
    name: str = ""
    remark: str = ""

    def __hash__(self) -> int:
        """Every refresh of a desk looks up every train's route, so this skips most of the calls."""
        return hash((self.number, self.calls and self.calls[0].departure))


@prepared
def _days(line_id: str, first: date, last: date) -> QuerySet[Timetable, tuple[int, datetime]]:
    days = Timetable.objects.filter(line=line_id, day__gte=first, day__lte=last)
    return days.values_list("pk", "stored_at")


@lru_cache(maxsize=64)
def _trains_of(stamp: str, pk: int, stored_at: datetime) -> tuple[Train, ...]:
    """A day is replaced and never altered, so its text is read once. Raises `DoesNotExist`."""
    trains = Timetable.objects.values_list("trains", flat=True).get(pk=pk)
    return msgspec.json.decode(trains, type=tuple[Train, ...])


def planned(line: Line, first: date, last: date | None = None) -> list[Train]:
    while True:
        # A day that is replaced between the two queries is gone, and the next round finds the new.
        with suppress(Timetable.DoesNotExist):
            days = _days(line.pk, first, last or first)
            return [train for day in days for train in _trains_of(line.stamp, *day)]


def around(line: Line, now: datetime) -> list[Train]:
    """Return three days' trains: yesterday's may still be running, and tomorrow's may be next."""
    today = now.astimezone(line.layout.zone).date()
    return planned(line, today - timedelta(days=1), today + timedelta(days=1))


def fingerprint(trains: Iterable[Train], day: date, zone: tzinfo) -> str:
    """Days have the same fingerprint if the same trains run at the same times on the clock."""
    midnight = datetime.combine(day, time(), zone)

    def undated(call: Call) -> tuple[object, ...]:
        # Within one time zone, subtraction goes by the clock on the wall.
        times = (moment.astimezone(zone) - midnight for moment in (call.arrives, call.leaves))
        return call.post, *times, call.stops, call.track, call.remark

    rows = ((t.number, t.name, t.remark, [undated(call) for call in t.calls]) for t in trains)
    return sha256(b"".join(sorted(map(msgspec.json.encode, rows)))).hexdigest()[:16]


class Packed(NamedTuple):
    """A day that is ready to be written. It is compressed, as a season holds hundreds."""

    day: date
    trains: bytes
    train_count: int
    pattern: str


def packed(day: date, trains: Sequence[Train], pattern: str) -> Packed:
    in_order = sorted(trains, key=lambda train: (train.calls[0].leaves, train.number))
    return Packed(day, zlib.compress(msgspec.json.encode(in_order), 1), len(trains), pattern)


def stored_among(line: Line, days: Collection[date]) -> list[date]:
    return list(line.timetables.filter(day__in=days).values_list("day", flat=True))


def write(line: Line, days: Sequence[Packed], source: str) -> list[date]:
    """Replace all these days or none, and return those that had a timetable."""
    with locked(line.pk) as line:
        replaced = stored_among(line, [each.day for each in days])
        line.timetables.filter(day__in=replaced).delete()
        for each in days:
            if each.train_count:
                line.timetables.create(
                    day=each.day,
                    trains=zlib.decompress(each.trains).decode(),
                    source=source[:200],
                    train_count=each.train_count,
                    pattern=each.pattern,
                )
        touch(line)
    return replaced


def store(line: Line, day: date, trains: Sequence[Train], source: str = "") -> None:
    """Replace the day's timetable, or delete it if there are no trains."""
    write(line, [packed(day, trains, fingerprint(trains, day, line.layout.zone))], source)
