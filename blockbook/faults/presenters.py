"""Formats the fault register's rows for display."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from blockbook.faults.models import Fault
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.people.actor_names import shown_name
from blockbook.text.names import part_name
from blockbook.text.wording import spoken
from interlock import Layout


def _span(time: timedelta) -> str:
    hours, minutes = divmod(int(time.total_seconds()) // 60, 60)
    days, hours = divmod(hours, 24)
    numbers = {"days": days, "hours": hours, "minutes": minutes}
    if days:
        return _("%(days)d d %(hours)d h") % numbers
    if hours:
        return _("%(hours)d h %(minutes)d min") % numbers
    return _("%(minutes)d min") % numbers if minutes else _("under a minute")


@dataclass(frozen=True)
class FaultEntryRow:
    entry: Entry
    layout: Layout

    @property
    def time(self) -> datetime:
        return self.entry.record.operation.time

    @property
    def post(self) -> str:
        return self.layout.post_name(self.entry.post)

    @property
    def person(self) -> str:
        return shown_name(self.entry.record.operation.actor)

    @property
    def says(self) -> str:
        return spoken(self.entry.record.event.says)

    @property
    def text(self) -> str:
        return str(self.entry.record.operation.fields.get("text", ""))

    @property
    def part(self) -> str:
        return part_name(self.entry.record.operation.fields.get("part", ""))


class FaultRow:
    def __init__(self, fault: Fault, line: Line, now: datetime) -> None:
        def row(entry: Entry) -> FaultEntryRow:
            return FaultEntryRow(entry, line.layout_at(entry.seq))

        self.fault = fault
        self.part = capfirst(part_name(fault.part)) or _("Fault")
        self.section = line.section_name_at(fault.opened_seq, fault.section)
        self.report = row(fault.report)
        self.steps = [row(step) for step in fault.steps]
        self.seals = [row(seal) for seal in fault.seals]
        self.closing = row(fault.closing) if fault.closing else None
        time = fault.out_of_order(now)
        self.out_of_order = "" if time is None else _span(time)
