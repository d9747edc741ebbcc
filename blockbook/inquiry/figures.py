"""Computes statistics for a period from the journal."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from statistics import median

from django.db.models import Q
from django.utils.translation import gettext as _

from blockbook.books.line_runs import line_runs
from blockbook.faults.models import Fault, Kind, State
from blockbook.faults.queries import with_entries
from blockbook.inquiry.answer_times import Calls, call_operations
from blockbook.inquiry.period import BadPeriod, Period
from blockbook.journal.models import Entry
from blockbook.journal.record import REFUSED
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.text.wording import spoken
from blockbook.timetables.train_numbers import LineNumbers
from blockbook.traffic.reports import run_operations
from blockbook.traffic.runs import OUT, Outcome, Passage, Traffic
from interlock import Layout
from interlock.section.timekeeping import DISCREPANCY

MOST_ENTRIES = 100_000
CHUNK = 500
SAME_JOURNEY = timedelta(hours=6)
"""A train number that reappears after a longer gap counts as another train."""

Counts = Callable[[Entry], bool]
Timed = tuple[timedelta, int]
"""This pairs a duration with the seq of the entry that ended it."""


@dataclass(frozen=True)
class Spread:
    count: int
    shortest: timedelta
    median: timedelta
    longest: timedelta
    longest_seq: int


def _spread(times: Sequence[Timed]) -> Spread | None:
    # Negative durations come from clocks that disagree, so they are dropped.
    if not (times := [timed for timed in times if timed[0] >= timedelta()]):
        return None
    middle = timedelta(seconds=median(took.total_seconds() for took, _seq in times))
    return Spread(len(times), min(times)[0], middle, *max(times))


@dataclass(frozen=True)
class SectionFigures:
    section: str
    name: str
    trains: int
    returned: int
    running: Spread | None
    answering: Spread | None
    clock_disagreements: int
    faults: int


@dataclass(frozen=True)
class Refusals:
    rule: str
    post: str
    post_name: str
    count: int


@dataclass(frozen=True)
class Figures:
    period: Period
    post: str
    trains: int
    sections: list[SectionFigures]
    answering: Spread | None
    refused: int
    refusals: list[Refusals]
    clock_disagreements: int
    faults: int
    faults_open: int
    repair: Spread | None


def _entries(line: Line, period: Period) -> Iterator[Entry]:
    """Yield the relevant entries, starting a day early for trains under way at midnight."""
    days: tuple[date, date] = period.first - timedelta(days=1), period.last
    # Read the seqs from the index. A seq range would be huge if one entry were backdated.
    numbers = line.entries.filter(day__range=days).values_list("seq", flat=True)
    seqs = sorted(numbers[: MOST_ENTRIES + 1])
    if len(seqs) > MOST_ENTRIES:
        cause = _("The period holds more than %(most)s entries. Choose a shorter one.")
        raise BadPeriod(cause % {"most": f"{MOST_ENTRIES:,}"})
    ops = {*run_operations(), *call_operations()}
    wanted = line.entries.filter(Q(op__in=ops) | Q(outcome=REFUSED)).order_by("seq")
    for start in range(0, len(seqs), CHUNK):
        yield from wanted.filter(seq__in=seqs[start : start + CHUNK])


def _faults(line: Line, period: Period, post: str) -> Iterator[Fault]:
    reports = line.faults.filter(kind=Kind.REPORT, day__range=(period.first, period.last))
    rows = list((reports.filter(post=post) if post else reports).exclude(state=State.NO_FAULT))
    for start in range(0, len(rows), CHUNK):
        yield from with_entries(line, rows[start : start + CHUNK])


def _end_to_end(layout: Layout, passage: Passage) -> bool:
    """A train that starts or ends part of the way along says nothing about the running time."""
    return {passage.first.post, passage.last.post} == {*layout.sections[passage.section].ends}


class _Tally:
    def __init__(self, line: Line, period: Period, post: str, counts: Counts) -> None:
        self.line, self.period, self.post, self.counts = line, period, post, counts
        self.traffic, self.calls = Traffic(line), Calls()
        self.runs = line_runs(line)
        self.trains, self.numbers = 0, LineNumbers(line)
        self.last_moved: dict[str, datetime] = {}
        self.ended: list[Passage] = []
        self.answering: dict[str, list[Timed]] = defaultdict(list)
        self.refusals: Counter[tuple[str, str]] = Counter()
        self.disagreements: Counter[str] = Counter()

    def take(self, entry: Entry) -> None:
        while entry.seq not in self.runs[0]:
            self.runs.pop(0)
            self.traffic, self.calls, self.last_moved = Traffic(self.line), Calls(), {}
        record, within = entry.record, entry.day >= self.period.first
        ours = self.post in ("", entry.post) and self.counts(entry)
        if record.refused:
            if within and ours:
                self.refusals[spoken(record.refused.rule), entry.post] += 1
            return
        layout = self.line.layout_at(entry.seq)
        passage, waited = self.traffic.take(entry), self.calls.take(layout, entry)
        # The post that sent a train without reporting it has no entry of its own to count.
        sent = passage and passage.first.presumed and passage.first.post == self.post
        if (
            (ours or (sent and self.counts(entry)))
            and passage
            and self._sets_out(passage)
            and within
        ):
            self.trains += 1
        if not within:
            return
        ended = passage and passage.outcome in OUT and (ours or passage.first.post == self.post)
        if (
            passage
            and ended
            and (passage.outcome is Outcome.RETURNED or _end_to_end(layout, passage))
        ):
            self.ended.append(passage)
        if waited is not None and ours:
            self.answering[entry.section].append((waited, entry.seq))
        if ours and DISCREPANCY in record.event.flags:
            self.disagreements[entry.section] += 1

    def count(self, section: str, outcome: Outcome) -> int:
        return sum((each.section, each.outcome) == (section, outcome) for each in self.ended)

    @cached_property
    def running(self) -> dict[str, list[Timed]]:
        """Ask this only after the last entry, since an arrival may yet be struck out."""
        found: dict[str, list[Timed]] = defaultdict(list)
        for passage in self.ended:
            if passage.took is not None:
                found[passage.section].append((passage.took, passage.last.seq))
        return found

    def _sets_out(self, passage: Passage) -> bool:
        """A train that has been renumbered is still the same train."""
        time, known = passage.last.time, self.last_moved
        numbers = [self.numbers.planned(number, time) for number in passage.numbers]
        before = max((known[number] for number in numbers if number in known), default=None)
        known[numbers[-1]] = time
        return before is None or abs(time - before) > SAME_JOURNEY


def figures(
    line: Line, period: Period, post: str = "", counts: Counts = lambda entry: True
) -> Figures:
    """Compute figures for the line or one post. Raise `BadPeriod` if there are too many entries."""
    layout, tally, now = line.layout_ever, _Tally(line, period, post, counts), line_clock(line)
    for entry in _entries(line, period):
        tally.take(entry)
    faults: Counter[str] = Counter()
    repairs: list[Timed] = []
    still_open = 0
    for fault in _faults(line, period, post):
        faults[fault.section] += 1
        still_open += fault.closed_seq is None
        if fault.repair:
            repairs.append((fault.out_of_order(now) or timedelta(), fault.repair.seq))

    present = [s.id for s in line.layout.sections.values() if not post or post in s.posts]
    sections = dict.fromkeys([*present, *tally.running, *tally.answering, *faults])
    return Figures(
        period=period,
        post=post,
        trains=tally.trains,
        sections=[
            SectionFigures(
                section,
                layout.section_name(section),
                tally.count(section, Outcome.ARRIVED),
                tally.count(section, Outcome.RETURNED),
                _spread(tally.running[section]),
                _spread(tally.answering[section]),
                tally.disagreements[section],
                faults[section],
            )
            for section in sections
        ],
        answering=_spread([timed for times in tally.answering.values() for timed in times]),
        refused=tally.refusals.total(),
        refusals=[
            Refusals(rule, at, layout.post_name(at), count)
            for (rule, at), count in tally.refusals.most_common()
        ],
        clock_disagreements=tally.disagreements.total(),
        faults=faults.total(),
        faults_open=still_open,
        repair=_spread(repairs),
    )
