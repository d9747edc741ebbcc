"""Puts one passage into the register's columns, by what its entries mean."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from django.utils.translation import gettext as _

from blockbook.books.corrections import Corrections
from blockbook.books.presenters import FLAGS
from blockbook.lines.models import Line
from blockbook.traffic.presenters import OUTCOMES
from blockbook.traffic.reports import Report
from blockbook.traffic.runs import OUT, Outcome, Passage
from interlock.model.clock import time_of_day
from interlock.model.rulebook import Meaning

STARTS = (Meaning.ENTERS, Meaning.ADMITS)
WARNINGS = (Outcome.OFFERED, Outcome.UNDER_WAY, Outcome.RESET, Outcome.RETRACTED)


@dataclass(frozen=True)
class Stamp:
    """A time in one of the columns, with the entry that it comes from."""

    seq: int
    moment: datetime
    time: str
    other_day: date | None
    """This is set if the time is not on the row's day."""
    post: str
    post_name: str
    corrections: Sequence[str]

    @property
    def corrected(self) -> bool:
        return bool(self.corrections)


@dataclass(frozen=True)
class Remark:
    code: str
    text: str
    seq: int
    warning: bool = False


class RegisterRow:
    def __init__(
        self,
        line: Line,
        passage: Passage,
        flags: Mapping[int, Sequence[str]],
        corrections: Corrections,
    ) -> None:
        self.passage, self._flags, self._corrections = passage, flags, corrections
        self.seq, self.began = passage.told[0].seq, passage.told[0].time
        self.section, self.train, self.outcome = passage.section, passage.train, passage.outcome
        self.layout, self._zone = line.layout_at(self.seq), line.layout.zone
        self.day = self.began.astimezone(self._zone).date()

    def _told(self, *meanings: Meaning) -> list[Report]:
        return [report for report in self.passage.told if report.meaning in meanings]

    def _stamp(self, report: Report) -> Stamp:
        local = report.time.astimezone(self._zone)
        return Stamp(
            report.seq,
            local,
            time_of_day(report.time, self._zone),
            None if local.date() == self.day else local.date(),
            report.post,
            self.layout.post_name(report.post),
            self._corrections.of(report.seq),
        )

    def _first(self, *meanings: Meaning) -> Stamp | None:
        """With instruments a movement is recorded and then announced. The record counts."""
        return next(map(self._stamp, self._told(*meanings)), None)

    @cached_property
    def offered(self) -> Stamp | None:
        return self._first(Meaning.OFFERS)

    @cached_property
    def accepted(self) -> Stamp | None:
        return self._first(Meaning.ACCEPTS)

    @cached_property
    def refused(self) -> Stamp | None:
        return self._first(Meaning.REFUSES)

    @property
    def answer(self) -> Stamp | None:
        return self.accepted or self.refused

    @property
    def is_refused(self) -> bool:
        """An offer that was told to wait may have been accepted since."""
        return self.refused is not None and self.accepted is None

    @cached_property
    def entered(self) -> Stamp | None:
        return self._first(*STARTS)

    @cached_property
    def passed(self) -> list[Stamp]:
        return [self._stamp(report) for report in self._told(Meaning.PASSES)]

    @cached_property
    def out(self) -> Stamp | None:
        return self._first(Meaning.LEAVES)

    @property
    def origin(self) -> str:
        """This is empty for a train whose way into a closed track is not known."""
        if self.entered:
            return self.entered.post
        towards = self.passage.towards
        return towards and self.layout.sections[self.section].far_end(towards)

    @property
    def destination(self) -> str:
        """A train may end at an intermediate post. One that came back keeps its direction."""
        arrived = self.outcome is Outcome.ARRIVED
        return self.passage.last.post if arrived else self.passage.towards

    @property
    def origin_name(self) -> str:
        return self.layout.post_name(self.origin)

    @property
    def destination_name(self) -> str:
        return self.layout.post_name(self.destination)

    @property
    def section_name(self) -> str:
        return self.layout.section_name(self.section)

    def concerns(self, post: str) -> bool:
        """A train that starts or ends within a series does not reach every post of it."""
        posts = self.layout.sections[self.section].posts
        if post not in posts:
            return False
        ends = [posts.index(end) for end in (self.origin, self.destination) if end in posts]
        return len(ends) < 2 or min(ends) <= posts.index(post) <= max(ends)

    def _on_its_way(self) -> Iterator[Remark]:
        passage = self.passage
        for report in passage.told:
            if report.wrong_line:
                yield Remark("wrong_line", _("wrong line"), report.seq)
            if report.meaning is Meaning.ADMITS or not report.towards:
                yield Remark("closed_track", _("closed track"), report.seq)
            if report.meaning is Meaning.REFUSES and self.outcome is not Outcome.REFUSED:
                time = time_of_day(report.time, self._zone)
                yield Remark("waited", _("told to wait at %(time)s") % {"time": time}, report.seq)
            if report.meaning is Meaning.WITHDRAWS:
                yield Remark("withdrawn", _("acceptance withdrawn"), report.seq)
            if report.meaning is Meaning.DIVIDES:
                yield Remark("divided", _("no tail signal"), report.seq, warning=True)
        for report in passage.renumberings:
            text = _("renumbered, was %(train)s") % {"train": report.train}
            yield Remark("renumbered", text, report.seq)

    def _ending(self) -> Iterator[Remark]:
        if self.outcome is Outcome.ARRIVED:
            return
        last, text = self.passage.ended_by or self.passage.told[-1], str(OUTCOMES[self.outcome])
        if self.outcome is Outcome.OFFERED:
            text = _("not yet entered") if self.accepted else _("not yet answered")
        elif self.outcome is Outcome.UNDER_WAY and self.passage.is_presumed:
            text = _("not yet reported out")
        elif self.outcome not in (*OUT, Outcome.UNDER_WAY, Outcome.REFUSED):
            text = f"{text} {time_of_day(last.time, self._zone)}"
        yield Remark(self.outcome.value, text, last.seq, self.outcome in WARNINGS)

    def _of_its_entries(self) -> Iterator[Remark]:
        for seq in self.passage.seqs:
            for flag in self._flags.get(seq, ()):
                yield Remark(flag, str(FLAGS.get(flag, flag)), seq, warning=True)
            if self._corrections.of(seq):
                yield Remark("corrected", _("corrected"), seq)

    @cached_property
    def remarks(self) -> list[Remark]:
        """Each remark is made once, with the first entry that gives cause for it."""
        found: dict[str, Remark] = {}
        for remark in (*self._on_its_way(), *self._ending(), *self._of_its_entries()):
            found.setdefault(remark.text, remark)
        return list(found.values())

    @property
    def corrections(self) -> list[str]:
        return [text for seq in self.passage.seqs for text in self._corrections.of(seq)]
