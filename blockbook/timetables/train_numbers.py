"""Finds the planned train that a typed number means. The journal keeps what was typed."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from blockbook.lines.models import Line
from blockbook.timetables import plan

EARLIEST, LATEST = timedelta(hours=6), timedelta(hours=18)
"""Numbers repeat daily, so a report belongs to a train only this close to its planned start."""
_EXACT, _RESPELT, _NAME, _DIGITS = range(4)
Key = tuple[int, str]


def is_current(train: plan.Train, moment: datetime) -> bool:
    return -EARLIEST <= moment - train.calls[0].leaves < LATEST


def _parts(text: str) -> list[str]:
    """Split into letters and numbers, without spaces, punctuation or leading zeros."""
    return [part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", text.upper())]


@lru_cache(maxsize=8192)
def _planned_keys(number: str, name: str) -> list[Key]:
    parts = _parts(number)
    keys = [(_EXACT, number.upper()), (_RESPELT, " ".join(parts)), (_NAME, " ".join(_parts(name)))]
    if parts[1:] and parts[-1].isdecimal() and not any(map(str.isdecimal, parts[:-1])):
        keys.append((_DIGITS, parts[-1]))
    return [key for key in keys if key[1]]


@lru_cache(maxsize=8192)
def _typed_keys(typed: str) -> list[Key]:
    """Letters that are typed are never dropped: `W 101` may be the engine sent to help 101."""
    loose = " ".join(_parts(typed))
    return [(_EXACT, typed.upper()), (_RESPELT, loose), (_NAME, loose), (_DIGITS, loose)]


class TrainNumbers:
    """The numbers and names of some planned trains."""

    def __init__(self, trains: Iterable[plan.Train]) -> None:
        self._trains: dict[Key, list[plan.Train]] = defaultdict(list)
        for train in trains:
            for key in _planned_keys(train.number, train.name):
                self._trains[key].append(train)

    def planned(self, typed: str, moment: datetime) -> str:
        """Return the number of the one train that fits best, or else what was typed."""
        for key in _typed_keys(typed):
            if fit := {t.number for t in self._trains.get(key, ()) if is_current(t, moment)}:
                return typed if len(fit) > 1 else fit.pop()
        return typed


@lru_cache(maxsize=64)
def numbers_of(trains: tuple[plan.Train, ...]) -> TrainNumbers:
    return TrainNumbers(trains)


class LineNumbers:
    """The same for a walk through a line's journal. It loads each day as it gets there."""

    def __init__(self, line: Line) -> None:
        self._line, self._numbers = line, TrainNumbers(())
        self._day: date | None = None

    def planned(self, typed: str, moment: datetime) -> str:
        if (day := moment.astimezone(self._line.layout.zone).date()) != self._day:
            self._day, self._numbers = day, TrainNumbers(plan.around(self._line, moment))
        return self._numbers.planned(typed, moment)
