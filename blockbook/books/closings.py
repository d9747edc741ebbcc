"""The closes of a post's days, and whether their pages still wait for a countersignature."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import Q, QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from blockbook.books.line_runs import EVERY_RUN, LineRun, present_run, run_at
from blockbook.books.models import BlockRow, BookRow, ClosingRow, Countersignature
from blockbook.books.signatures import Signature, signatures
from blockbook.db.prepared import prepared
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.actor_names import shown_name
from interlock.engine.fresh_start import FRESH_START
from interlock.post.countersignatures import COUNTERSIGN
from interlock.post.day_end import CLOSE_DAY
from interlock.post.duty import SIGN_OFF

FORMALITIES = (CLOSE_DAY.op, SIGN_OFF.op, COUNTERSIGN.op, FRESH_START)
"""These entries only end or begin a day, so they are no reason to close it, or to do so anew."""
MOST_CLOSINGS = 500
"""Only so many of a line's latest closes are searched for pages that wait."""
ON_THE_DESK = timedelta(hours=4)
"""The desk shows the close of an earlier day for this long."""


def _work(line: Line, post: str, day: date, run: LineRun) -> QuerySet[BookRow]:
    page = BlockRow.objects.of(line, post).filter(day=day, seq__lte=line.seq)
    return run.of(page).exclude(entry__op__in=FORMALITIES)


@dataclass(frozen=True)
class Closing:
    row: ClosingRow
    line: Line

    @property
    def made_at(self) -> datetime:
        """The line's clock is used, because the person cannot set it."""
        return self.row.entry.record.operation.now.astimezone(self.line.layout.zone)

    @cached_property
    def run(self) -> LineRun:
        return run_at(self.line, self.row.seq)

    @cached_property
    def later(self) -> int:
        """Count the rows and corrections that the page has had since."""
        seq = self.row.seq
        changed = _work(self.line, self.row.post, self.row.day, self.run).filter(
            Q(seq__gt=seq) | Q(corrected_by__gt=seq)
        )
        pairs = changed.values_list("seq", "corrected_by")
        return len({each for pair in pairs for each in pair if each and each > seq})

    @property
    def since(self) -> str:
        text = ngettext(
            "%(count)d entry was made after the close.",
            "%(count)d entries were made after the close.",
            self.later,
        )
        return text % {"count": self.later} if self.later else ""

    @property
    def stamp(self) -> str:
        return _("Closed by %(person)s on %(when)s.") % {
            "person": shown_name(self.row.entry.record.operation.actor),
            "when": date_format(self.made_at, "j M Y, H:i"),
        }

    @property
    def words(self) -> str:
        """Quote the entry if it is a row of a later page, as it is after midnight."""
        if self.row.entry.day == self.row.day:
            return f"{self.stamp} {self.since}".strip()
        when = date_format(self.made_at, "j M Y, H:i")
        actor = self.row.entry.record.operation.actor
        if shown_name(actor) != actor.name:  # The entry's own words have the bare name.
            when = f"{when} · {shown_name(actor)}"
        return f"{when} · {self.row.entry.wording} {self.since}".strip()

    @cached_property
    def signature(self) -> Signature | None:
        row = self.row
        signed = signatures(self.line, row.post, "block", row.day, row.day, self.run).get(
            row.day, []
        )
        return next((each for each in reversed(signed) if _covers(each, row.seq)), None)


def _covers(signature: Signature, seq: int) -> bool:
    book = signature.row.entry.record.operation.fields.get("book", "block")
    return book == "block" and not signature.row.corrected_by and signature.up_to >= seq


def _standing(line: Line, run: LineRun) -> QuerySet[ClosingRow]:
    """A correction strikes a close through, and its day is open again."""
    return run.of(ClosingRow.objects.filter(line=line, corrected_by=None, seq__lte=line.seq))


def closings(
    line: Line, post: str, first: date, last: date, run: LineRun = EVERY_RUN
) -> dict[date, Closing]:
    """Return the latest close of each day that has one."""
    rows = _standing(line, run).filter(post=post, day__range=(first, last)).select_related("entry")
    return {row.day: Closing(row, line) for row in rows.order_by("seq")}


def closing_of(line: Line, post: str, day: date, run: LineRun | None = None) -> Closing | None:
    """Without `run`, only a close in the present run counts."""
    return closings(line, post, day, day, run or present_run(line)).get(day)


@prepared
def _any_since(line_id: str, post: str, day: date) -> QuerySet[ClosingRow, tuple[int]]:
    return ClosingRow.objects.filter(line=line_id, post=post, day__gte=day).values_list("seq")[:1]


def recent_closing(line: Line, post: str) -> Closing | None:
    """Return the close that the desk shows: today's, or yesterday's if it has just been made."""
    now = line_clock(line)
    yesterday = now.date() - timedelta(days=1)
    if not _any_since(line.pk, post, yesterday):
        return None
    found = closings(line, post, yesterday, now.date(), present_run(line))
    shown = (c for day, c in found.items() if day == now.date() or now - c.made_at < ON_THE_DESK)
    return max(shown, key=lambda closing: closing.row.seq, default=None)


def needs_closing(line: Line, post: str, day: date) -> bool:
    closing = closing_of(line, post, day)
    return bool(closing.later) if closing else _work(line, post, day, present_run(line)).exists()


def waiting_pages(line: Line) -> dict[date, list[str]]:
    """By day, newest first, list the posts whose latest close no countersignature covers."""
    standing = _standing(line, present_run(line))
    latest = standing.order_by("-seq").values_list("day", "post", "seq")[:MOST_CLOSINGS]
    waiting = {(day, post): seq for day, post, seq in reversed(list(latest))}
    if not waiting:
        return {}
    signed = Countersignature.objects.filter(line=line, seq__gt=min(waiting.values()))
    for row in signed.select_related("entry"):
        page = row.day, row.post
        if page in waiting and _covers(Signature(row, line), waiting[page]):
            del waiting[page]
    found: dict[date, list[str]] = defaultdict(list)
    for day, post in waiting:
        found[day].append(post)
    return dict(sorted(found.items(), reverse=True))
