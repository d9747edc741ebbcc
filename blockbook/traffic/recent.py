"""Keeps the traffic of the days around today up to date, by reading only the new entries."""

import threading
from collections import defaultdict
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from blockbook.journal.models import entries_between
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from blockbook.traffic.reports import COLUMNS, Report
from blockbook.traffic.runs import SETBACKS, Passage, Traffic
from interlock.engine.meanings import operations_for_presuming, operations_meaning
from interlock.model.rulebook import Meaning

_NO_NEWS = (Meaning.ACCEPTS, Meaning.WITHDRAWS)
MOST_BEHIND = 5000
"""After more entries than this, it is quicker to read the three days afresh."""
TrainOf = Callable[[Passage], str]


@dataclass(frozen=True, eq=False)
class Recent:
    """What is known of each train number. It never changes, so threads can share it."""

    reports: Mapping[str, list[Report]]
    setbacks: Mapping[str, list[Passage]]
    typed: Mapping[int, str]
    """This maps the seq of each passage's last report to the number that it ran under."""
    numbers: Mapping[str, list[str]]
    """This has the same numbers, by train."""
    train_of: TrainOf

    @classmethod
    def of(cls, traffic: Traffic, train_of: TrainOf) -> "Recent":
        reports: dict[str, list[Report]] = defaultdict(list)
        typed, numbers = {}, defaultdict(list)
        trains = {passage: train_of(passage) for passage in traffic.all_passages}
        for passage in traffic.passages:
            if passage.outcome not in SETBACKS:
                train, number = trains[passage], passage.train
                reports[train] += passage.reports
                numbers[train].append(number)
                typed[passage.reports[-1].seq] = number
        set_back = traffic.setbacks(trains.__getitem__).items()
        setbacks = {train: [*map(copy, each)] for train, each in set_back if each}
        return cls(dict(reports), setbacks, typed, dict(numbers), train_of)

    def agrees_with(self, other: "Recent", train: str) -> bool:
        """Passages are not compared, so a train with a setback always counts as changed."""
        return (
            self.reports.get(train) == other.reports.get(train)
            and self.numbers.get(train) == other.numbers.get(train)
            and train not in self.setbacks
            and train not in other.setbacks
        )


def _operations() -> list[str]:
    news = operations_meaning(*(meaning for meaning in Meaning if meaning not in _NO_NEWS))
    return news + operations_for_presuming(Meaning.ACCEPTS)


@dataclass
class _Reader:
    days: list[date]
    rewound_at: int
    traffic: Traffic
    seq: int
    head: str
    recent: Recent | None = None

    @classmethod
    def afresh(cls, line: Line, days: list[date]) -> "_Reader":
        entries = line.entries.filter(day__in=days, op__in=_operations(), outcome=ACCEPTED)
        # Sort and filter in Python, because the database might scan the whole journal to do it.
        rows: list[Any] = sorted(entries.values_list(*COLUMNS, named=True))
        traffic = Traffic(line, (row for row in rows if line.rewound_at < row.seq <= line.seq))
        return cls(days, line.rewound_at, traffic, line.seq, line.head)

    def catch_up(self, line: Line) -> bool:
        """Return False if the journal does not continue what was read, as after a rollback."""
        if self.head == line.head:
            return True
        if abs(line.seq - self.seq) > MOST_BEHIND:
            return False
        # The caller may have read its line just before another thread brought this further.
        rows = entries_between(line.pk, *sorted((self.seq, line.seq)))
        if not {self.head, line.head} <= {row.hash for row in rows}:
            return False
        if line.seq > self.seq:
            wanted, self.traffic.line = _operations(), line
            taken = (row for row in rows[1:] if row.outcome == ACCEPTED and row.day in self.days)
            if news := [row for row in taken if row.op in wanted]:
                for row in news:
                    self.traffic.take(row)
                self.recent = None
            self.seq, self.head = line.seq, line.head
        return True


_readers: dict[str, _Reader] = {}
_locks: dict[str, threading.Lock] = {}


def recent(line: Line, today: date, train_of: TrainOf) -> Recent:
    """Give the same object for as long as no train has news."""
    days = [today + timedelta(days=days) for days in (-1, 0, 1)]
    with _locks.setdefault(line.pk, threading.Lock()):
        # It is taken out meanwhile, so that an error leaves no half-read traffic behind.
        reader = _readers.pop(line.pk, None)
        fits = reader and (reader.days, reader.rewound_at) == (days, line.rewound_at)
        if not (reader and fits and reader.catch_up(line)):
            reader = _Reader.afresh(line, days)
        if reader.recent is None or reader.recent.train_of != train_of:
            reader.recent = Recent.of(reader.traffic, train_of)
        _readers[line.pk] = reader
        return reader.recent
