"""Collects one train's journal entries into journeys."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta

from blockbook.books.line_runs import EVERY_RUN, LineRun
from blockbook.inquiry.figures import SAME_JOURNEY
from blockbook.inquiry.presenters import EntryRow
from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from blockbook.traffic.presenters import OUTCOMES
from blockbook.traffic.reports import WITHOUT_A_MOVEMENT
from blockbook.traffic.runs import OUT, Outcome, Passage, Traffic
from interlock.engine.meanings import operations_meaning
from interlock.post.closures.stages import AGREE_CLOSING, CLOSE_TRACK

MOST_ENTRIES = 3000
CLOSING = (CLOSE_TRACK.op, AGREE_CLOSING.op)


@dataclass(frozen=True)
class Leg:
    passage: Passage
    start: EntryRow
    end: EntryRow | None
    """This entry took the train off the section's record. A train under way has none."""

    @property
    def arrived(self) -> bool:
        return self.passage.outcome in OUT

    @property
    def ending(self) -> str:
        time = self.end.time if self.end and self.arrived else ""
        words = "" if self.passage.outcome is Outcome.ARRIVED else OUTCOMES[self.passage.outcome]
        return f"{time} {words}".strip()

    @property
    def origin(self) -> str:
        return self.start.layout.post_name(self.passage.first.post)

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


def _other_numbers(train: str, entries: Iterable[Entry]) -> set[str]:
    numbers = {train}
    pairs = [{entry.train, entry.record.operation.fields.get("becomes", "")} for entry in entries]
    for pair in (*pairs, *reversed(pairs)):
        if "" not in pair and pair & numbers:
            numbers |= pair
    return numbers - {train}


def _passages_of(train: str, traffic: Traffic) -> list[Passage]:
    """Another train may carry the other number that day, so whole runs are picked, not numbers."""
    runs = (run.passages for run in traffic.runs())
    joined = {each for run in runs if any(train in p.numbers for p in run) for each in run}
    return [each for each in traffic.all_passages if train in each.numbers or each in joined]


def _leg(passage: Passage, rows: dict[int, EntryRow]) -> Leg:
    end = rows[passage.ended_by.seq] if passage.ended_by else None
    return Leg(passage, rows[passage.first.seq], end)


def story(line: Line, train: str, day: date, run: LineRun = EVERY_RUN) -> Story:
    """Return each journey of that number that touches the day, whole, also across midnight."""
    one = timedelta(days=1)
    around = run.of(line.entries.filter(day__range=(day - one, day + one))).order_by("seq")
    ops = [*operations_meaning(*WITHOUT_A_MOVEMENT), *CLOSING]
    others = list(around.filter(op__in=ops, outcome=ACCEPTED)[:MOST_ENTRIES])
    numbers = {train, *_other_numbers(train, others)}
    own = list(around.filter(train__in=numbers)[: MOST_ENTRIES + 1])
    entries = {entry.seq: entry for entry in (*own[:MOST_ENTRIES], *others)}
    rows = {seq: EntryRow(entries[seq], line.layout_at(seq)) for seq in sorted(entries)}
    traffic = Traffic(line, (row.entry for row in rows.values() if not row.entry.record.refused))
    passages = _passages_of(train, traffic)
    legs = {each.first.seq: _leg(each, rows) for each in passages if each.reports}
    about_it = {seq for each in passages for seq in each.seqs}
    journeys: list[Journey] = []
    previous = None
    for seq, row in rows.items():
        # A written order is an entry of the post, and need not name the section.
        meanwhile = [each for each in passages if each.seqs[0] < seq < each.seqs[-1]]
        ordered = not row.entry.section and any(row.entry.train in p.numbers for p in meanwhile)
        closed = row.entry.op in CLOSING and any(p.section == row.entry.section for p in meanwhile)
        if row.entry.train == train or seq in about_it or ordered or closed:
            time = row.entry.record.operation.time
            if previous is None or abs(time - previous) > SAME_JOURNEY:
                journeys.append(Journey())
            previous = time
            journeys[-1].rows.append(row)
            journeys[-1].legs += [legs[seq]] if seq in legs else []
    that_day = [j for j in journeys if any(row.day == day for row in j.rows)]
    return Story(that_day, len(own) > MOST_ENTRIES)
