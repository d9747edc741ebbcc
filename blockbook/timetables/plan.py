"""Stores and loads a day's trains and their calls."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

import msgspec

from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.models import Line


@dataclass(frozen=True)
class Call:
    """A call at a post. Times are in UTC, and at least one is given."""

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


@lru_cache(maxsize=64)
def _decoded(trains: str) -> tuple[Train, ...]:
    return msgspec.json.decode(trains, type=tuple[Train, ...])


def planned(line: Line, first: date, last: date | None = None) -> list[Train]:
    days = line.timetables.filter(day__range=(first, last or first))
    return [train for trains in days.values_list("trains", flat=True) for train in _decoded(trains)]


def around(line: Line, now: datetime) -> list[Train]:
    """Return three days' trains: yesterday's may still be running, and tomorrow's may be next."""
    today = now.astimezone(line.layout.zone).date()
    return planned(line, today - timedelta(days=1), today + timedelta(days=1))


def store(line: Line, day: date, trains: Sequence[Train], source: str = "") -> None:
    """Replace the day's timetable, or delete it if there are no trains."""
    in_order = sorted(trains, key=lambda train: (train.calls[0].leaves, train.number))
    with locked(line.pk) as line:
        line.timetables.filter(day=day).delete()
        if in_order:
            text = msgspec.json.encode(in_order).decode()
            line.timetables.create(day=day, trains=text, source=source[:200])
        touch(line)
