"""Fetches the points that a day's graph shows."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Self

from blockbook.journal.models import Entries, Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from blockbook.traffic.reports import POINTS, WITHOUT_A_MOVEMENT, run_operations
from blockbook.traffic.runs import LONGEST_WAIT, Outcome, Passage, Traffic
from interlock.engine.meanings import operations_meaning
from interlock.section.faults import REPORT_FAULT
from interlock.section.stops import STOP_TRAFFIC

INCIDENTS = [STOP_TRAFFIC.op, REPORT_FAULT.op]
MOST_POINTS = 4000
DAY = timedelta(days=1)


@dataclass(frozen=True)
class Point:
    time: datetime
    section: str
    post: str
    entry: Entry | None = None
    """The points of a planned train have no entry."""
    towards: str = ""
    """A trip that returns turns here, a little way from the post towards this end."""

    @classmethod
    def of(cls, entry: Entry) -> Self:
        return cls(entry.record.operation.time, entry.section, entry.post, entry)

    @property
    def is_fault(self) -> bool:
        return self.entry is not None and self.entry.op == REPORT_FAULT.op


@dataclass(frozen=True)
class Trace:
    """The points of one run, real or planned."""

    train: str
    points: list[Point]


@dataclass(frozen=True)
class DayPoints:
    runs: list[Trace]
    incidents: list[Point]
    cut_short: bool = False


def midnight(day: date, zone: tzinfo) -> datetime:
    """The result is in UTC, where subtraction is right also on the nights that clocks change."""
    return datetime.combine(day, time(), zone).astimezone(UTC)


def _of_day(line: Line, day: date, ops: list[str]) -> Entries:
    return Entry.objects.filter(line=line, day=day, op__in=ops, outcome=ACCEPTED)


def has_traffic(line: Line, day: date) -> bool:
    return _of_day(line, day, operations_meaning(*POINTS)).exists()


def latest_hashes(line: Line, day: date) -> list[str | None]:
    """Return hashes that change whenever the day's points could, for use as a cache key."""
    ops = run_operations() + INCIDENTS
    days = (_of_day(line, each, ops) for each in (day - DAY, day, day + DAY))
    return [entries.order_by("-seq").values_list("hash", flat=True).first() for entries in days]


def _points(passage: Passage, entries: dict[int, Entry]) -> list[Point]:
    points = [Point(r.time, r.section, r.post, entries[r.seq]) for r in passage.reports]
    if passage.outcome is Outcome.RETURNED and len(points) > 1:
        # Nobody reports how far it went, so it is drawn turning a little way in, at half time.
        last, back = points[-2:]
        turn = last.time + (back.time - last.time) / 2
        points.insert(-1, Point(turn, last.section, last.post, towards=passage.towards))
    return points


def points_of(line: Line, day: date, after: int = 0, until: int | None = None) -> DayPoints:
    """Give the runs that touch a day, each whole even if it goes through midnight.

    Entries up to the seq `after` are left out, and so are those beyond `until`.
    """
    ops, others = run_operations(), operations_meaning(*WITHOUT_A_MOVEMENT)
    within = {} if until is None else {"seq__lte": until}
    newest = (
        _of_day(line, day, ops + INCIDENTS).filter(**within).order_by("-seq")[: MOST_POINTS + 1]
    )
    found = [entry for entry in newest if entry.seq > after]
    own = found[:MOST_POINTS][::-1]
    entries = {entry.seq: entry for entry in own}
    for other, edge in ((day - DAY, day), (day + DAY, day + DAY)):
        moment = midnight(edge, line.layout.zone)
        near = {e.train for e in own if abs(e.record.operation.time - moment) <= LONGEST_WAIT}
        # Filter by train in Python, since the database would read each train's whole history.
        if near:
            rows = (
                _of_day(line, other, ops).filter(**within).values_list("pk", "train", "seq", "op")
            )
            wanted = [
                pk for pk, train, seq, op in rows if (train in near or op in others) and seq > after
            ]
            entries |= {e.seq: e for e in Entry.objects.in_bulk(wanted[:MOST_POINTS]).values()}
    traffic = Traffic(line, (entries[seq] for seq in sorted(entries)))
    traces = (
        Trace(
            run.train,
            [point for each in run.passages for point in _points(each, entries)],
        )
        for run in traffic.runs()
    )
    retracted = (p.ended_by for p in traffic.all_passages if p.outcome is Outcome.RETRACTED)
    alarms = {report.seq for report in (*traffic.divided, *retracted) if report}
    return DayPoints(
        runs=[t for t in traces if any(p.entry and p.entry.day == day for p in t.points)],
        incidents=[Point.of(e) for e in own if e.op in INCIDENTS or e.seq in alarms],
        cut_short=len(found) > MOST_POINTS,
    )
