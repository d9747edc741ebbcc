"""All that the journal holds of one train."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from blockbook.inquiry.figures import SAME_JOURNEY
from blockbook.inquiry.presenters import Shown
from blockbook.inquiry.timing import Runs
from blockbook.lines.models import Line

MOST_ENTRIES = 3000


@dataclass(frozen=True)
class Leg:
    start: Shown
    end: Shown
    took: timedelta


@dataclass
class Journey:
    rows: list[Shown] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)


@dataclass(frozen=True)
class Story:
    journeys: list[Journey]
    cut_short: bool


def story(line: Line, train: str, day: date) -> Story:
    """Each journey under that number that touches the day, whole, on either side of midnight."""
    one = timedelta(days=1)
    around = line.entries.filter(train=train, day__range=(day - one, day + one))
    entries = list(around.order_by("seq")[: MOST_ENTRIES + 1])
    journeys: list[Journey] = []
    runs, previous = Runs(line.layout), None
    for entry in entries[:MOST_ENTRIES]:
        time = entry.record.operation.time
        if previous is None or abs(time - previous) > SAME_JOURNEY:
            journeys.append(Journey())
        runs.layout = line.layout_at(entry.seq)
        previous, row = time, Shown(entry, runs.layout)
        journeys[-1].rows.append(row)
        if not entry.record.refused and (run := runs.take(entry)):
            start = Shown(run.first, line.layout_at(run.first.seq))
            journeys[-1].legs.append(Leg(start, row, run.written))
    that_day = [j for j in journeys if any(row.day == day for row in j.rows)]
    return Story(that_day, len(entries) > MOST_ENTRIES)
