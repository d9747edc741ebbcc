"""Collects one train's journal entries into journeys."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from blockbook.inquiry.figures import SAME_JOURNEY
from blockbook.inquiry.presenters import EntryRow
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from blockbook.traffic.runs import Outcome, Passage, Traffic
from interlock.engine.meanings import operations_meaning
from interlock.model.rulebook import Meaning

MOST_ENTRIES = 3000


@dataclass(frozen=True)
class Leg:
    passage: Passage
    start: EntryRow
    end: EntryRow | None
    """This entry took the train off the section's record. A train under way has none."""

    @property
    def arrived(self) -> bool:
        return self.passage.outcome is Outcome.ARRIVED

    @property
    def destination(self) -> str:
        last = self.passage.last
        return self.start.layout.post_name(last.post if self.arrived else last.towards)


@dataclass
class Journey:
    rows: list[EntryRow] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)


@dataclass(frozen=True)
class Story:
    journeys: list[Journey]
    cut_short: bool


def story(line: Line, train: str, day: date) -> Story:
    """Give each journey of that number that touches the day, whole, also across midnight."""
    one = timedelta(days=1)
    around = line.entries.filter(day__range=(day - one, day + one))
    own = list(around.filter(train=train).order_by("seq")[: MOST_ENTRIES + 1])
    resets = around.filter(op__in=operations_meaning(Meaning.RESETS), outcome=ACCEPTED)
    entries = {entry.seq: entry for entry in (*own[:MOST_ENTRIES], *resets)}
    rows = {seq: EntryRow(entries[seq], line.layout_at(seq)) for seq in sorted(entries)}
    traffic = Traffic(line, (row.entry for row in rows.values() if not row.entry.record.refused))
    legs = {
        each.first.seq: Leg(
            each, rows[each.first.seq], rows[each.ended_by.seq] if each.ended_by else None
        )
        for each in traffic.passages
    }
    endings = {leg.end.entry.seq for leg in legs.values() if leg.end}
    journeys: list[Journey] = []
    previous = None
    for seq, row in rows.items():
        if row.entry.train == train or seq in endings:
            time = row.entry.record.operation.time
            if previous is None or abs(time - previous) > SAME_JOURNEY:
                journeys.append(Journey())
            previous = time
            journeys[-1].rows.append(row)
            journeys[-1].legs += [legs[seq]] if seq in legs else []
    that_day = [j for j in journeys if any(row.day == day for row in j.rows)]
    return Story(that_day, len(own) > MOST_ENTRIES)
