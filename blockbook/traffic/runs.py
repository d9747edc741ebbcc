"""Puts reports together into passages through a section, and passages into runs.

The graph, the figures, the timetable, a train's story and the robots all take their trains from
here, so they cannot disagree about whether a train has arrived.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum

from blockbook.lines.models import Line
from blockbook.traffic.reports import Report, Row, report_of
from interlock.model.rulebook import MOVEMENTS, Meaning

LONGEST_WAIT = timedelta(hours=2)
"""A train that stands at a post for longer starts a new run."""


class Outcome(StrEnum):
    UNDER_WAY = "under_way"
    ARRIVED = "arrived"
    RESET = "reset"
    """A reset took the train off the record, so the journal does not say where it went."""


@dataclass(eq=False)
class Passage:
    """One train in one section, with one report for each post that it has reached."""

    reports: list[Report]
    outcome: Outcome = Outcome.UNDER_WAY
    ended_by: Report | None = None

    @property
    def first(self) -> Report:
        return self.reports[0]

    @property
    def last(self) -> Report:
        return self.reports[-1]

    @property
    def train(self) -> str:
        return self.last.train

    @property
    def took(self) -> timedelta | None:
        """This is the time from entering to arriving, if both were reported."""
        whole = self.first.meaning is Meaning.ENTERS and self.outcome is Outcome.ARRIVED
        return self.last.time - self.first.time if whole else None


@dataclass
class Run:
    """These passages follow each other, with at most a short wait between them."""

    train: str
    passages: list[Passage] = field(default_factory=list)

    def continues_with(self, passage: Passage) -> bool:
        arrival, departure = self.passages[-1].last, passage.first
        return arrival.post == departure.post and abs(departure.time - arrival.time) <= LONGEST_WAIT


class Traffic:
    """It takes a line's accepted entries in the journal's order, and needs no state of the line."""

    def __init__(self, line: Line, rows: Iterable[Row] = ()) -> None:
        self.line = line
        self.passages: list[Passage] = []
        self.divided: list[Report] = []
        self.setbacks: dict[str, dict[str, Report]] = {}
        """By train and section, this holds the refusal, cancellation or reset that still stands."""
        self._latest: dict[tuple[str, str, str], Passage] = {}
        for row in rows:
            self.take(row)

    def take(self, row: Row) -> Passage | None:
        """Give the passage to which the entry adds a report, if it does."""
        if (report := report_of(self.line, row)) is None:
            return None
        if report.meaning is Meaning.RESETS:
            self._reset(report)
        elif report.meaning is Meaning.DIVIDES:
            self.divided.append(report)
        elif report.meaning in (Meaning.REFUSES, Meaning.CANCELS):
            self.setbacks.setdefault(report.train, {})[report.section] = report
        else:
            self.setbacks.get(report.train, {}).pop(report.section, None)
        return self._move(report) if report.meaning in MOVEMENTS else None

    def _reset(self, report: Report) -> None:
        for (section, _towards, train), passage in self._latest.items():
            if section == report.section and passage.outcome is Outcome.UNDER_WAY:
                passage.outcome, passage.ended_by = Outcome.RESET, report
                self.setbacks.setdefault(train, {})[section] = report

    def _move(self, report: Report) -> Passage | None:
        key = report.section, report.towards, report.train
        passage = self._latest.get(key)
        # With instruments a movement is recorded first and announced afterwards. It counts once.
        same = passage and (passage.last.post, passage.last.meaning) == (
            report.post,
            report.meaning,
        )
        if passage and same and passage.outcome is not Outcome.RESET:
            return None
        if passage and passage.outcome is Outcome.UNDER_WAY:
            passage.reports.append(report)
        else:
            passage = self._latest[key] = Passage([report])
            self.passages.append(passage)
        if report.meaning is Meaning.LEAVES:
            passage.outcome, passage.ended_by = Outcome.ARRIVED, report
        return passage

    def runs(self) -> list[Run]:
        """Join the passages only now, because a train may be reported into the next section
        before it is reported out of the last."""
        found: list[Run] = []
        latest: dict[str, Run] = {}
        for passage in self.passages:
            run = latest.get(passage.train)
            if not (run and run.continues_with(passage)):
                found.append(run := Run(passage.train))
                latest[passage.train] = run
            run.passages.append(passage)
        return found
