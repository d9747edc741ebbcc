"""A block book's rows as they read on the page."""

from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext_lazy as _

from blockbook.books.models import BlockRow
from interlock import Layout

FLAGS = {
    "clock_discrepancy": _("clocks disagree"),
    "late": _("late entry"),
    "entered_during_stop": _("entered during a stop"),
    "no_order": _("without an E.S. 378"),
    "returned_early": _("put back before the route was clear"),
    "other_train_named": _("names another train"),
}


@dataclass(frozen=True)
class RuledRow:
    row: BlockRow
    layout: Layout
    today: date | None = None
    """Given where rows of several days stand together."""

    @property
    def other_day(self) -> date | None:
        return self.row.day if self.today not in (None, self.row.day) else None

    def _clock(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.layout.zone):%H:%M}"

    @property
    def time(self) -> str:
        return self._clock(self.row.entry.record.operation.time)

    @property
    def call_time(self) -> str:
        """The other post's time, where the two disagree (art. 411)."""
        written = self.row.entry.record.event.facts.get("call_time")
        return self._clock(datetime.fromisoformat(written)) if written else ""

    @property
    def letter(self) -> str:
        """The regulation's letter, for the announcements that have one."""
        op = self.row.entry.op
        return op if op[0].isupper() else ""

    @property
    def own(self) -> bool:
        return self.row.entry.post == self.row.post

    @property
    def post_name(self) -> str:
        post = self.layout.posts.get(self.row.entry.post)
        return post.name if post else self.row.entry.post

    @property
    def person(self) -> str:
        return self.row.entry.record.operation.actor.name

    @property
    def flags(self) -> list[str]:
        return [str(FLAGS.get(flag, flag)) for flag in self.row.entry.record.event.flags]
