"""Reports on a trainee's performance at a post."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce, TruncDate
from django.utils.translation import gettext as _

from blockbook.books.line_runs import EVERY_RUN, LineRun
from blockbook.inquiry.figures import Figures, figures
from blockbook.inquiry.period import Period
from blockbook.lines.models import Line
from blockbook.text.names import part_name
from blockbook.training.failed_trains import ROBOT, by_a_robot
from blockbook.training.mishaps import BELL, CLOCK, FAILED_TRAIN, OPEN, TABLE, current
from blockbook.training.models import Mishap
from interlock.model.clock import time_of_day


def fault_name(kind: str) -> str:
    if kind not in TABLE:
        return _("423 · the bell is silent") if kind == BELL else _("423 · the telephone is dead")
    fault = TABLE[kind]
    words = {"article": kind, "part": part_name(fault.part)}
    if fault.shows is None:
        return _("%(article)s · %(part)s holds") % words
    if fault.shows == "red":
        return _("%(article)s · %(part)s shows red") % words
    return _("%(article)s · %(part)s shows white") % words


@dataclass(frozen=True)
class MishapRow:
    mishap: Mishap
    line: Line

    @property
    def name(self) -> str:
        if self.mishap.kind == FAILED_TRAIN:
            train = self.mishap.train
            return _("Train %(train)s fails") % {"train": train} if train else _("A train fails")
        if self.mishap.kind != CLOCK:
            return fault_name(self.mishap.kind)
        fast = self.mishap.minutes > 0
        words = _("411 · clock %(n)d min fast") if fast else _("411 · clock %(n)d min slow")
        return words % {"n": abs(self.mishap.minutes)}

    @property
    def place(self) -> str:
        layout, section = self.line.layout, self.mishap.section
        if not self.mishap.post:
            return layout.section_name(section)
        post = layout.post_name(self.mishap.post)
        return f"{post} ({layout.section_name(section)})" if section else post

    @property
    def moment(self) -> str:
        if self.mishap.kind == FAILED_TRAIN:
            return _("the next train to enter the section")
        fault = TABLE.get(self.mishap.kind)
        return _(fault.moment) if fault else _("the next call from the other post")

    @property
    def open(self) -> bool:
        return self.mishap.stage in OPEN

    @property
    def shown(self) -> str:
        at = self.mishap.shown_at
        return time_of_day(at, self.line.layout.zone, seconds=True) if at else ""

    @property
    def took(self) -> timedelta | None:
        shown, noticed = self.mishap.shown_at, self.mishap.noticed_at
        return noticed - shown if shown and noticed else None

    @property
    def left_to_a_robot(self) -> bool:
        return self.mishap.reported_as == ROBOT

    @property
    def past_its_moment(self) -> bool:
        """Tell whether it was reported too late for its row's remedy to apply."""
        return self.mishap.kind in TABLE and self.mishap.reported_as not in ("", self.mishap.kind)


def mishap_rows(line: Line, mishaps: QuerySet[Mishap]) -> list[MishapRow]:
    current(line)
    return [MishapRow(mishap, line) for mishap in mishaps]


@dataclass(frozen=True)
class Report:
    figures: Figures
    mishaps: list[MishapRow]


def report(line: Line, period: Period, post: str, run: LineRun = EVERY_RUN) -> Report:
    """Build the report, leaving out what a robot did at the post."""
    day = TruncDate(Coalesce("shown_at", "armed_at"), tzinfo=line.layout.zone)
    # Either end of a section can close it for a failed train.
    ends = [section.id for section in line.layout.sections_at(post) if post in section.ends]
    here = line.mishaps.filter(Q(post=post) | Q(kind=FAILED_TRAIN, section__in=ends))
    sprung = here.alias(day=day).filter(day__gte=period.first, day__lte=period.last)
    # A fresh start ends every mishap, so none is followed into a later run.
    sprung = run.of(sprung.exclude(reported_as=ROBOT), "followed_seq")
    found = figures(line, period, post, lambda entry: entry.seq in run and not by_a_robot(entry))
    return Report(found, mishap_rows(line, sprung))
