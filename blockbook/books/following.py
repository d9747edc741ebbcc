"""Writing entries into the block books."""

from collections.abc import Callable, Iterator, Sequence

from django.db.models import Max
from django.utils.translation import gettext as _

from blockbook.books.models import BlockRow
from blockbook.journal.followers import Follower, follows_the_journal
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from interlock.remarks import CORRECTION

_CHECKED = ("seq", "post", "entry_id", "number", "section", "day")


def _corrections(entries: Sequence[Entry]) -> Iterator[tuple[int, int]]:
    for entry in entries:
        if entry.op == CORRECTION.op and not entry.record.refused:
            yield entry.record.operation.fields["entry"], entry.seq


@follows_the_journal
class BlockBooks(Follower):
    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.last_number: dict[str, int] = {}
        self.wrong: list[int] = []

    @property
    def name(self) -> str:
        return _("the block books")

    def _rows(self, entries: Sequence[Entry], start: Callable[[str], int]) -> Iterator[BlockRow]:
        for entry in entries:
            event = entry.record.event
            for post in (*event.books, *event.by_bell):
                number = None
                if post in event.books:
                    number = self.last_number[post] = (
                        self.last_number.get(post) or start(post)
                    ) + 1
                yield BlockRow(
                    line_id=self.line.pk,
                    post=post,
                    entry_id=entry.pk,
                    seq=entry.seq,
                    number=number,
                    section=entry.section,
                    day=entry.day,
                )

    def _last_stored(self, post: str) -> int:
        return self.line.block_rows.filter(post=post).aggregate(last=Max("number"))["last"] or 0

    def add(self, entries: Sequence[Entry]) -> None:
        BlockRow.objects.bulk_create(list(self._rows(entries, self._last_stored)))
        for slip, correction in _corrections(entries):
            self.line.block_rows.filter(seq=slip).update(corrected_by=correction)

    def clear(self) -> None:
        self.line.block_rows.all().delete()

    def take_stock(self) -> None:
        beyond = self.line.block_rows.filter(seq__gt=self.line.seq).order_by("seq")
        self.wrong += beyond.values_list("seq", flat=True)[:1]

    def compare(self, entries: Sequence[Entry]) -> None:
        rows = self.line.block_rows
        here = rows.filter(seq__range=(entries[0].seq, entries[-1].seq))
        due = {tuple(getattr(row, c) for c in _CHECKED) for row in self._rows(entries, lambda p: 0)}
        wrong = [row[0] for row in due ^ set(here.values_list(*_CHECKED))]
        # A row is struck through if, and only if, a correction points at it.
        for slip, _correction in _corrections(entries):
            wrong += rows.filter(seq=slip, corrected_by=None).values_list("seq", flat=True)
        for seq, by in here.exclude(corrected_by=None).values_list("seq", "corrected_by"):
            if seq not in dict(_corrections(list(self.line.entries.filter(seq=by or 0)))):
                wrong.append(seq)
        self.wrong += sorted(wrong)[:1]

    def first_mismatch(self) -> int | None:
        return min(self.wrong, default=None)
