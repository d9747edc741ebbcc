"""Where the journal says each train was, and when."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Self

from blockbook.journal.models import Entries, Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from interlock.engine.catalogue import declarations

MOVEMENTS = [op for op, steps in declarations().items() if any(step.movement for step in steps)]
INCIDENTS = ["stop_traffic", "report_fault"]
ARRIVALS = {"D", "train_arrives", "train_ends"}
ANNOUNCES = {"C": "train_enters", "D": "train_arrives"}
"""With instruments a movement is recorded first, and announced afterwards. It is one point."""

MOST_POINTS = 4000
LONGEST_WAIT = timedelta(hours=2)
"""A train that stands at a post for longer starts a new run."""
LONGEST_PASSAGE = timedelta(hours=12)
DAY = timedelta(days=1)


@dataclass(frozen=True)
class Point:
    time: datetime
    section: str
    post: str
    entry: Entry | None = None
    """None in a planned run."""

    @classmethod
    def of(cls, entry: Entry) -> Self:
        return cls(entry.record.operation.time, entry.section, entry.post, entry)


@dataclass(frozen=True)
class Run:
    train: str
    points: list[Point]


@dataclass(frozen=True)
class Traffic:
    runs: list[Run]
    incidents: list[Point]
    cut_short: bool = False


def midnight(day: date, zone: tzinfo) -> datetime:
    """In UTC, where subtracting gives the time that passed, also when the clocks change."""
    return datetime.combine(day, time(), zone).astimezone(UTC)


def _runs_on(last: Entry, entry: Entry) -> bool:
    gap = abs(entry.record.operation.time - last.record.operation.time)
    arrived = last.op in ARRIVALS or last.record.operation.fields.get("towards") == last.post
    return last.post != entry.post and not arrived and gap <= LONGEST_PASSAGE


def _waited(arrival: Point, departure: Point) -> bool:
    return arrival.post == departure.post and abs(departure.time - arrival.time) <= LONGEST_WAIT


def _runs(movements: Iterable[Entry]) -> list[Run]:
    """A run for each passage through a section, and then those joined that meet at a post.

    In two steps, because a train may be reported into the next section before it is reported out
    of the last.
    """
    passages: list[list[Entry]] = []
    latest: dict[tuple[str, str], list[Entry]] = {}
    for entry in movements:
        passage = latest.get((entry.train, entry.section))
        if passage and (passage[-1].op, passage[-1].post) == (ANNOUNCES.get(entry.op), entry.post):
            continue
        if not passage or not _runs_on(passage[-1], entry):
            passages.append(passage := [])
            latest[entry.train, entry.section] = passage
        passage.append(entry)

    found: list[Run] = []
    by_train: dict[str, Run] = {}
    for passage in passages:
        train, points = passage[0].train, [Point.of(entry) for entry in passage]
        run = by_train.get(train)
        if not run or not _waited(run.points[-1], points[0]):
            found.append(run := Run(train, []))
            by_train[train] = run
        run.points.extend(points)
    return found


def _of_day(line: Line, day: date, ops: list[str]) -> Entries:
    return Entry.objects.filter(line=line, day=day, op__in=ops, outcome=ACCEPTED)


def has_traffic(line: Line, day: date) -> bool:
    return _of_day(line, day, MOVEMENTS).exists()


def latest_drawn(line: Line, day: date) -> list[str | None]:
    """Hashes that change whenever `traffic_of` this day could."""
    days = (_of_day(line, each, MOVEMENTS + INCIDENTS) for each in (day - DAY, day, day + DAY))
    return [entries.order_by("-seq").values_list("hash", flat=True).first() for entries in days]


def traffic_of(line: Line, day: date, after: int = 0) -> Traffic:
    """The runs that touch a day, each whole even if it goes through midnight.

    Entries up to the seq `after` are left out.
    """
    entries = _of_day(line, day, MOVEMENTS + INCIDENTS).order_by("-seq")
    newest = [entry for entry in entries[: MOST_POINTS + 1] if entry.seq > after]
    own = newest[:MOST_POINTS][::-1]
    movements = [entry for entry in own if entry.op in MOVEMENTS]
    for other, edge in ((day - DAY, day), (day + DAY, day + DAY)):
        moment = midnight(edge, line.layout.zone)
        near = {e.train for e in own if abs(e.record.operation.time - moment) <= LONGEST_WAIT}
        # Picked out here, since the database would read each train's whole history for it.
        if near:
            rows = _of_day(line, other, MOVEMENTS).values_list("pk", "train", "seq")
            wanted = [pk for pk, train, seq in rows if train in near and seq > after][:MOST_POINTS]
            movements += Entry.objects.in_bulk(wanted).values()
    runs = _runs(sorted(movements, key=lambda entry: entry.seq))
    return Traffic(
        runs=[run for run in runs if any(p.entry and p.entry.day == day for p in run.points)],
        incidents=[Point.of(entry) for entry in own if entry.op in INCIDENTS],
        cut_short=len(newest) > MOST_POINTS,
    )
