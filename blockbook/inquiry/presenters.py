"""Formats journal entries for display."""

import json
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from blockbook.books import presenters
from blockbook.journal.models import Entry
from blockbook.journal.record import CHANGE_LINE
from blockbook.people.actor_names import shown_name
from blockbook.people.models import ROLES
from blockbook.text.wording import spoken
from interlock import Layout
from interlock.engine.catalogue import declarations
from interlock.engine.fresh_start import FRESH_START
from interlock.model.clock import time_of_day

FLAGS = presenters.FLAGS | {"late": _("entered late")}


def operation_name(op: str) -> str:
    if op == CHANGE_LINE:
        return gettext("Change the line") + f" ({op})"
    if op == FRESH_START:
        return gettext("Fresh start") + f" ({op})"
    steps = declarations().get(op)
    return f"{gettext(steps[0].label)} ({op})" if steps else op


@dataclass(frozen=True)
class EntryRow:
    entry: Entry
    layout: Layout

    def _in_full(self, moment: datetime) -> str:
        zone = self.layout.zone
        day = date_format(moment.astimezone(zone).date(), "j F Y")
        return f"{day}, {time_of_day(moment, zone, True)}"

    @property
    def day(self) -> date:
        return self.entry.day

    @property
    def time(self) -> str:
        return time_of_day(self.entry.record.operation.time, self.layout.zone)

    @property
    def written(self) -> str:
        return self._in_full(self.entry.record.operation.time)

    @property
    def recorded(self) -> str:
        return self._in_full(self.entry.record.recorded_at)

    @property
    def post(self) -> str:
        return self.layout.post_name(self.entry.post)

    @property
    def section(self) -> str:
        return self.layout.section_name(self.entry.section)

    @property
    def operation(self) -> str:
        return operation_name(self.entry.op)

    @property
    def actor(self) -> str:
        return shown_name(self.entry.record.operation.actor)

    @property
    def role(self) -> str:
        return str(ROLES.get(self.entry.record.role, self.entry.record.role))

    @property
    def refusal(self) -> str:
        refused = self.entry.record.refused
        return spoken(refused.detail) if refused else ""

    @property
    def rule(self) -> str:
        refused = self.entry.record.refused
        return spoken(refused.rule) if refused else ""

    @property
    def flags(self) -> list[str]:
        return [str(FLAGS.get(f, f.replace("_", " "))) for f in self.entry.record.event.flags]

    @property
    def warnings(self) -> list[str]:
        """List the flags except "late", which marks every row of a day entered afterwards."""
        return [flag for flag in self.flags if flag != str(FLAGS["late"])]

    @property
    def content(self) -> str:
        return json.dumps(json.loads(self.entry.body), indent=2, ensure_ascii=False)
