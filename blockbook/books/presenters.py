"""Formats book rows for display."""

from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext_lazy as _

from blockbook.books.line_runs import present_run
from blockbook.books.models import BlockRow, BookRow, Exchange, OrderRow
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.people.actor_names import shown_name
from interlock import Layout
from interlock.engine.meanings import letter_of
from interlock.model.clock import time_of_day
from interlock.post.order_targets import ON_SIGHT
from interlock.post.orders import WITHDRAW_ORDER
from interlock.post.remarks import CORRECTION

FLAGS = {
    "clock_discrepancy": _("clocks disagree"),
    "late": _("late entry"),
    "entered_during_stop": _("entered during a stop"),
    "no_order": _("without its written order"),
    "under_an_order": _("on the route of a written order"),
    "acceptance_withdrawn": _("after its acceptance was withdrawn"),
    "returned_early": _("put back before the route was clear"),
    "tested_outside_september": _("not in September"),
    "detonators_failed": _("detonators failed"),
    "other_train_named": _("names another train"),
}


HOLDERS = {"signaller": _("Signaller"), "officer": _("Officer")}


def _correction(corrected: Entry, seq: int | None) -> Entry | None:
    return Entry.objects.filter(line_id=corrected.line_id, seq=seq).first() if seq else None


@dataclass(frozen=True)
class RuledRow:
    row: BookRow
    layout: Layout
    today: date | None = None
    """This is set when rows of several days are listed together."""

    @property
    def other_day(self) -> date | None:
        return self.row.day if self.today not in (None, self.row.day) else None

    def _clock(self, moment: datetime) -> str:
        return time_of_day(moment, self.layout.zone)

    @property
    def time(self) -> str:
        return self._clock(self.row.entry.record.operation.time)

    @property
    def call_time(self) -> str:
        """Return the other post's time if the two clocks disagree (art. 411)."""
        written = self.row.entry.record.event.facts.get("call_time")
        return self._clock(datetime.fromisoformat(written)) if written else ""

    @property
    def letter(self) -> str:
        """Return the announcement's letter in the regulation, if it has one."""
        return letter_of(self.layout, self.row.entry.op, self.row.entry.section)

    @property
    def by_bell(self) -> bool:
        """The other rows without a number are corrections of entries in a neighbour's book."""
        return self.row.number is None and self.row.entry.op != CORRECTION.op

    @property
    def own(self) -> bool:
        return self.row.entry.post == self.row.post

    @property
    def post_name(self) -> str:
        return self.layout.post_name(self.row.entry.post)

    @property
    def person(self) -> str:
        return shown_name(self.row.entry.record.operation.actor)

    @property
    def is_marked(self) -> bool:
        """The entry's own words have the bare name, which may pass for somebody else's."""
        return self.person != self.row.entry.record.operation.actor.name

    @property
    def is_order(self) -> bool:
        return isinstance(self.row, OrderRow) and self.row.entry.op != WITHDRAW_ORDER.op

    @property
    def form(self) -> str:
        """An admission to a closed track is an E.S. 378, and has no field that says so."""
        return str(self.row.entry.record.operation.fields.get("form", ON_SIGHT))

    @property
    def correction(self) -> Entry | None:
        """Return the correction to quote. The block book gives it a separate row instead."""
        if isinstance(self.row, BlockRow):
            return None
        return _correction(self.row.entry, self.row.corrected_by)

    @property
    def flags(self) -> list[str]:
        return [str(FLAGS.get(flag, flag)) for flag in self.row.entry.record.event.flags]


@dataclass(frozen=True)
class RuledHalf:
    """One half of an exchange: the message or its answer."""

    entry: Entry
    number: int | None
    holder: str
    own: bool
    corrected_by: int | None
    layout: Layout
    day: date | None
    """The date is displayed only if it differs from this day."""

    @property
    def time(self) -> str:
        return time_of_day(self.entry.record.operation.time, self.layout.zone)

    @property
    def other_day(self) -> date | None:
        return self.entry.day if self.day not in (None, self.entry.day) else None

    @property
    def speaker(self) -> str:
        where = self.layout.post_name(self.entry.post)
        return f"{HOLDERS[self.holder]}, {where} · {shown_name(self.entry.record.operation.actor)}"

    @property
    def correction(self) -> Entry | None:
        return _correction(self.entry, self.corrected_by)


@dataclass(frozen=True)
class RuledExchange:
    """An exchange as displayed in one holder's E.S. 460."""

    row: Exchange
    layout: Layout
    post: str
    holder: str
    today: date | None = None

    @property
    def number(self) -> int | None:
        return self.row.number_in(self.post, self.holder)

    @property
    def message(self) -> RuledHalf:
        row = self.row
        return RuledHalf(
            row.message,
            row.message_number,
            row.speaker,
            row.spoken_by(self.post, self.holder),
            row.message_corrected_by,
            self.layout,
            self.today,
        )

    @property
    def answer(self) -> RuledHalf | None:
        row = self.row
        if row.answer is None:
            return None
        return RuledHalf(
            row.answer,
            row.answer_number,
            row.listener,
            not row.spoken_by(self.post, self.holder),
            row.answer_corrected_by,
            self.layout,
            self.today,
        )


def last_exchanges(
    line: Line, post: str, holder: str, count: int, today: date | None = None
) -> list[RuledExchange]:
    """Return this run's last exchanges, oldest first. Those not of `today` show a date."""
    rows = list(present_run(line).of(Exchange.objects.of(line, post, holder)).reverse()[:count])
    return [RuledExchange(row, line.layout_at(row.seq), post, holder, today) for row in rows[::-1]]
