"""Puts reports together into passages through a section, and passages into runs.

The graph, the figures, the timetable, a train's story and the robots all take their trains from
here, so they cannot disagree about whether a train has arrived.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from enum import StrEnum

from blockbook.lines.models import Line
from blockbook.traffic.reports import POINTS, Report, Row, presumed_entry, report_of
from interlock.model.rulebook import Meaning

LONGEST_WAIT = timedelta(hours=2)
"""A train that stands at a post for longer starts a new run."""


class Outcome(StrEnum):
    OFFERED = "offered"
    REFUSED = "refused"
    CANCELLED = "cancelled"
    UNDER_WAY = "under_way"
    ARRIVED = "arrived"
    RETURNED = "returned"
    """The train came out of a closed track at the end where it had gone in."""
    RESET = "reset"
    """A reset took the train off the record, so the journal does not say where it went."""
    RETRACTED = "retracted"
    """The report that the train was out has been struck out as untrue."""


OPEN = (Outcome.OFFERED, Outcome.UNDER_WAY)
SETBACKS = (Outcome.REFUSED, Outcome.CANCELLED, Outcome.RETURNED, Outcome.RESET)
OUT = (Outcome.ARRIVED, Outcome.RETURNED)
_AFTER_WAITING = (Meaning.ACCEPTS, Meaning.CANCELS)
"""These follow a refusal only where the refused offer waits, and belong to that offer."""


@dataclass(eq=False)
class Passage:
    """One train in one section, from its offer or its entry until it leaves the record."""

    section: str
    towards: str
    numbers: list[str]
    """The train has had these numbers here, and the last one holds."""
    outcome: Outcome
    reports: list[Report] = field(default_factory=list)
    """There is one for each post that the train has reached."""
    seqs: list[int] = field(default_factory=list)
    """These are all the entries about it that were taken."""
    ended_by: Report | None = None
    told: list[Report] = field(default_factory=list)
    """These are all its reports from the offer on, also those that move nothing."""
    renumberings: list[Report] = field(default_factory=list)

    @property
    def first(self) -> Report:
        return self.reports[0]

    @property
    def last(self) -> Report:
        return self.reports[-1]

    @property
    def train(self) -> str:
        return self.numbers[-1]

    @property
    def took(self) -> timedelta | None:
        """This is the time from entering to arriving. It needs a report of both."""
        whole = self.outcome is Outcome.ARRIVED and self.first.meaning is Meaning.ENTERS
        return self.last.time - self.first.time if whole and not self.first.presumed else None

    @property
    def is_presumed(self) -> bool:
        """The train is only taken to have left, and nothing has been heard of it since."""
        return bool(self.reports) and self.last.presumed

    def end(self, outcome: Outcome, report: Report) -> None:
        if self.is_presumed and outcome in SETBACKS:
            self.reports.clear()
        self.outcome, self.ended_by = outcome, report
        self.seqs += [report.seq] * (report.seq not in self.seqs)


@dataclass
class Run:
    """These passages follow each other, with at most a short wait between them."""

    passages: list[Passage] = field(default_factory=list)

    @property
    def train(self) -> str:
        return self.passages[-1].train

    def continues_with(self, passage: Passage) -> bool:
        arrival, departure = self.passages[-1].last, passage.first
        return arrival.post == departure.post and abs(departure.time - arrival.time) <= LONGEST_WAIT


class Traffic:
    """It takes a line's accepted entries in the journal's order, and needs no state of the line."""

    def __init__(self, line: Line, rows: Iterable[Row] = ()) -> None:
        self.line = line
        self.all_passages: list[Passage] = []
        self.divided: list[Report] = []
        self._by_number: dict[tuple[str, str], list[Passage]] = defaultdict(list)
        self._open: dict[str, list[Passage]] = defaultdict(list)
        self._presumed: dict[tuple[str, str], Passage] = {}
        for row in rows:
            self.take(row)

    @property
    def passages(self) -> list[Passage]:
        """These are the passages of trains that have moved, in the order in which they did."""
        return sorted((p for p in self.all_passages if p.reports), key=lambda p: p.first.seq)

    def take(self, row: Row) -> Passage | None:
        """Return the passage to which the entry adds a movement, if it does."""
        report = report_of(self.line, row)
        if report is None:
            # An acknowledgement or an instrument step means nothing, but belongs to its train.
            for latest in self._by_number.get((row.section, row.train), [])[-1:]:
                latest.seqs.append(row.seq)
        elif report.meaning is Meaning.RESETS:
            for each in self._open.pop(report.section, ()):
                if each.outcome in OPEN:
                    each.end(Outcome.RESET, report)
        elif report.meaning is Meaning.RETRACTS:
            self._retract(report)
        elif report.meaning is Meaning.RENUMBERS:
            self._renumber(report)
        else:
            return self._follow(self._passage_for(report), report)
        return None

    def _start(self, report: Report) -> Passage:
        passage = Passage(report.section, report.towards, [report.train], Outcome.OFFERED)
        self.all_passages.append(passage)
        self._by_number[report.section, report.train].append(passage)
        self._open[report.section].append(passage)
        return passage

    def _passage_for(self, report: Report) -> Passage:
        known = reversed(self._by_number[report.section, report.train])
        if not report.towards:
            return next((each for each in known if each.outcome in OPEN), None) or self._start(
                report
            )
        latest = next((each for each in known if each.towards == report.towards), None)
        if latest is None or report.meaning in (Meaning.OFFERS, Meaning.ADMITS):
            return self._start(report)
        if latest.outcome is Outcome.REFUSED and report.meaning in _AFTER_WAITING:
            latest.outcome, latest.ended_by = Outcome.OFFERED, None
            self._open[report.section].append(latest)
        # With instruments an arrival is recorded first and announced afterwards.
        out = latest.outcome in (Outcome.ARRIVED, Outcome.RETRACTED)
        announced = out and report.meaning is Meaning.LEAVES
        return latest if latest.outcome in OPEN or announced else self._start(report)

    def _follow(self, passage: Passage, report: Report) -> Passage | None:
        passage.seqs.append(report.seq)
        passage.told.append(report)
        if report.meaning is Meaning.REFUSES:
            passage.end(Outcome.REFUSED, report)
        elif report.meaning is Meaning.CANCELS:
            passage.end(Outcome.CANCELLED, report)
        elif report.meaning is Meaning.DIVIDES:
            self.divided.append(report)
        elif entry := presumed_entry(self.line, report):
            passage.reports[:], passage.outcome = [entry], Outcome.UNDER_WAY
            self._presumed[entry.post, entry.train] = passage
        if report.meaning not in POINTS or passage.outcome not in OPEN:
            return None
        if report.meaning is Meaning.ENTERS and passage.is_presumed:
            passage.reports.clear()
        if report.meaning is Meaning.ENTERS and passage.reports:
            return None  # The instruments recorded this entry before it was announced.
        passage.reports.append(replace(report, towards=passage.towards))
        passage.outcome = Outcome.UNDER_WAY
        if report.meaning is Meaning.LEAVES:
            back = not report.towards and passage.towards not in ("", report.post)
            passage.end(Outcome.RETURNED if back else Outcome.ARRIVED, report)
            onward = self._presumed.pop((report.post, report.train), None)
            if onward and onward.is_presumed:
                onward.reports[0] = onward.first.not_before(report)
        return passage

    def _renumber(self, report: Report) -> None:
        known = self._by_number[report.section, report.train]
        # A train that has arrived keeps its number in the section until that is acknowledged.
        meant = [each for each in known if each.outcome in OPEN] or known[-1:]
        for passage in meant or [self._start(report)]:
            known.remove(passage)
            passage.numbers.append(report.becomes)
            passage.renumberings.append(report)
            passage.seqs.append(report.seq)
            self._by_number[report.section, report.becomes].append(passage)

    def _retract(self, report: Report) -> None:
        for passage in reversed(self.all_passages):
            if report.retracts in passage.seqs and passage.outcome in OUT:
                passage.reports.pop()
                passage.end(Outcome.RETRACTED, report)
                return

    def setbacks(
        self, train_of: Callable[[Passage], str] = lambda passage: passage.train
    ) -> dict[str, list[Passage]]:
        """By train, list the passages that came to nothing and have not been overtaken since."""
        found: dict[str, dict[str, Passage]] = defaultdict(dict)
        for passage in self.all_passages:
            standing = found[train_of(passage)]
            standing.pop(passage.section, None)
            if passage.reports:
                standing.clear()
            if passage.outcome in SETBACKS:
                standing[passage.section] = passage
        return {train: list(by_section.values()) for train, by_section in found.items()}

    def runs(self) -> list[Run]:
        """Join the passages only now, because a train may be reported into the next section
        before it is reported out of the last."""
        found: list[Run] = []
        latest: dict[str, Run] = {}
        for passage in self.passages:
            earlier = (latest[number] for number in passage.numbers[::-1] if number in latest)
            run = next((each for each in earlier if each.continues_with(passage)), None)
            if run is None:
                found.append(run := Run())
            run.passages.append(passage)
            latest[passage.train] = run
        return found
