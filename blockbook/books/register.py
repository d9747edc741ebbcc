"""The register: the block book with one row for each passage of a train through a section."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from heapq import merge
from operator import attrgetter

import msgspec
from django.db.models import Q
from django.utils.translation import gettext as _

from blockbook.books.corrections import Corrections
from blockbook.books.line_runs import EVERY_RUN, LineRun, runs_between
from blockbook.books.models import CorrectionRow
from blockbook.books.register_rows import RegisterRow
from blockbook.journal.record import ACCEPTED
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.printing.table import TooManyRows
from blockbook.traffic.reports import COLUMNS, Row, run_operations
from blockbook.traffic.runs import OPEN, Passage, Traffic
from interlock.engine.catalogue import system_of
from interlock.engine.meanings import omits
from interlock.model.clock import EARLIEST_YEAR
from interlock.model.rulebook import Meaning

MOST_DAYS = 92
MOST_ENTRIES = 100_000
"""A register is made from at most so many entries about trains in its own days."""
NEAR, FAR = timedelta(days=1), timedelta(days=31)
"""Entries are read this far around the period, and further if a train is cut off at the edge."""
CHUNK = 2000
LATEST = date(9000, 1, 1)


class BadSelection(ValueError):
    """The message explains the cause to the user."""


@dataclass(frozen=True)
class Selection:
    line: Line
    first: date
    last: date
    post: str = ""
    """Without a post, the register is that of the whole line."""
    run: LineRun = EVERY_RUN

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise BadSelection(_("The period ends before it begins."))
        if self.first.year < EARLIEST_YEAR:
            raise BadSelection(_("The period cannot begin before 1900."))
        if self.last > LATEST:
            raise BadSelection(_("The period lies too far ahead."))
        if self.length.days > MOST_DAYS:
            raise BadSelection(_("A period is at most %(days)d days.") % {"days": MOST_DAYS})

    @classmethod
    def of(cls, line: Line, since: date | None, until: date | None, post: str = "") -> "Selection":
        """One day alone selects that day, and none selects today."""
        first = since or until or line_clock(line).date()
        return cls(line, first, until or first, post)

    @property
    def length(self) -> timedelta:
        return self.last - self.first + timedelta(days=1)

    @property
    def sections(self) -> list[str]:
        """List the sections in the line's order, with those that it no longer has at the end."""
        every = (s for layout in reversed(self.line.layouts()) for s in layout.sections.values())
        return list({s.id: s for s in every if not self.post or self.post in s.posts})


@dataclass
class _Flags:
    flags: tuple[str, ...] = ()


@dataclass
class _Reader:
    """Reads the passages of a line's sections, and keeps the flags of their entries."""

    line: Line
    run: LineRun
    flags: dict[int, tuple[str, ...]] = field(default_factory=dict)

    def about_trains(self, sections: Collection[str], first: date, last: date) -> Q:
        place = Q(section__in=sections, day__range=(first, last), seq__lte=self.line.seq)
        return place & Q(outcome=ACCEPTED) & (~Q(train="") | Q(op__in=run_operations()))

    def _rows(self, seqs: list[int]) -> Iterator[Row]:
        """Fetch in chunks, because a long read would block SQLite's writer."""
        for start in range(0, len(seqs), CHUNK):
            chunk = self.line.entries.filter(seq__in=seqs[start : start + CHUNK])
            for row in chunk.order_by("seq").values_list(*COLUMNS, named=True):
                if flags := msgspec.json.decode(row.body, type=_Flags).flags:
                    self.flags[row.seq] = flags
                yield row

    def passages(self, sections: Collection[str], first: date, last: date) -> list[Passage]:
        entries = self.run.of(self.line.entries.filter(self.about_trains(sections, first, last)))
        seqs = sorted(entries.values_list("seq", flat=True))
        # A report can be struck out as untrue long afterwards.
        corrections = CorrectionRow.objects.filter(
            line=self.line, section__in=sections, day__gt=last, seq__lte=self.line.seq
        )
        late = sorted(self.run.of(corrections).values_list("seq", flat=True))
        traffic = Traffic(self.line, self._rows(list(merge(seqs, late))))
        return [passage for passage in traffic.all_passages if passage.told]


def _lacks_its_start(line: Line, passage: Passage) -> bool:
    start = passage.told[0]
    if start.meaning is Meaning.ENTERS:
        layout = line.layout_at(start.seq)
        offers = any(s.means is Meaning.OFFERS for s in system_of(layout, passage.section).steps)
        return offers and not omits(layout, passage.section, Meaning.OFFERS)
    return start.meaning not in (Meaning.OFFERS, Meaning.ADMITS)


def _passages(selection: Selection, reader: _Reader) -> Iterator[Passage]:
    line, first, last = selection.line, selection.first, selection.last

    def read(sections: Collection[str], before: timedelta, after: timedelta) -> list[Passage]:
        found = reader.passages(sections, first - before, last + after)
        zone = line.layout.zone
        return [p for p in found if first <= p.told[0].time.astimezone(zone).date() <= last]

    found = read(selection.sections, NEAR, NEAR)
    earlier = {p.section for p in found if _lacks_its_start(line, p)}
    later = {p.section for p in found if p.outcome in OPEN}
    if later and not line.entries.filter(day__gt=last + NEAR).exists():
        later = set()
    cut_off = earlier | later
    yield from (passage for passage in found if passage.section not in cut_off)
    for section in cut_off:
        before, after = (FAR if section in side else NEAR for side in (earlier, later))
        yield from read([section], before, after)


def register(selection: Selection) -> list[RegisterRow]:
    """List the rows by run, day, section and time. A train stands on the day of its first entry."""
    line, first, last, run = selection.line, selection.first, selection.last, selection.run
    own_days = line.entries.filter(_Reader(line, run).about_trains(selection.sections, first, last))
    if run.of(own_days).order_by()[MOST_ENTRIES:].exists():
        text = _("These days hold more than %(most)d entries. Choose fewer days, or one post.")
        raise TooManyRows(text % {"most": MOST_ENTRIES})
    # Each run is read by itself, so that no train goes on from where an earlier run left it.
    runs = runs_between(line, first, last) if run.is_whole_journal else [run]
    return [row for each in runs for row in _rows(selection, _Reader(line, each))]


def _rows(selection: Selection, reader: _Reader) -> list[RegisterRow]:
    line, sections = selection.line, selection.sections
    passages = list(_passages(selection, reader))
    corrections = Corrections(line, [passage.seqs[0] for passage in passages])
    rows = [RegisterRow(line, passage, reader.flags, corrections) for passage in passages]
    rows = [row for row in rows if not selection.post or row.concerns(selection.post)]
    rows.sort(key=attrgetter("began", "seq"))
    place = {section: index for index, section in enumerate(sections)}
    return sorted(rows, key=lambda row: (row.day, place[row.section]))
