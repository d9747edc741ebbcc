"""Projects journal entries into the books."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, ClassVar

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from blockbook.books.models import (
    BlockRow,
    BookRow,
    ClosingRow,
    CorrectionRow,
    Countersignature,
    Exchange,
    FreshStartRow,
    OrderRow,
    SafetyRow,
    last_number,
)
from blockbook.db import statements
from blockbook.journal.models import Entry
from blockbook.journal.projection import Projection, register_projection
from blockbook.lines.models import Line
from interlock.engine.fresh_start import FRESH_START
from interlock.post.countersignatures import COUNTERSIGN
from interlock.post.day_end import CLOSE_DAY
from interlock.post.frame.answers import REPLY_MESSAGE
from interlock.post.frame.messages import SEND_MESSAGE
from interlock.post.remarks import CORRECTION

_COLUMNS = ("seq", "post", "entry", "number", "section", "day", "line")

# Caches posts' last numbers by book and line, with the hash of the entry they are valid for. The
# hash covers all earlier entries, so it is safe across processes. This saves a query per entry.
_last_numbers: dict[tuple[type[BookRow], str], tuple[str, dict[str, int]]] = {}


def _corrections(entries: Sequence[Entry]) -> Iterator[tuple[int, int]]:
    for entry in entries:
        if entry.op == CORRECTION.op and not entry.record.refused:
            yield entry.record.operation.fields["entry"], entry.seq


class NumberedBooks(Projection):
    model: ClassVar[type[BookRow]]

    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.last_number: dict[str, int] = {}
        self.wrong: list[int] = []

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        """Return the posts whose book gets the entry, and whether it is numbered there."""
        raise NotImplementedError

    def day(self, entry: Entry) -> date:
        return entry.day

    @property
    def stored(self) -> QuerySet[BookRow]:
        return self.model.objects.filter(line=self.line)

    def _rows(self, entries: Sequence[Entry]) -> Iterator[tuple[Any, ...]]:
        for entry in entries:
            for post, numbered in self.places(entry):
                number = None
                if numbered:
                    number = self.last_number[post] = self.last_number.get(post, 0) + 1
                day = self.day(entry).isoformat()
                yield entry.seq, post, entry.id, number, entry.section, day, self.line.id

    def add(self, entries: Sequence[Entry]) -> None:
        if not entries:
            return
        upto, known = _last_numbers.get((self.model, self.line.pk), ("", {}))
        self.last_number = dict(known) if upto == entries[0].record.previous else {}
        posts = {post for entry in entries for post, numbered in self.places(entry) if numbered}
        for post in posts - self.last_number.keys():
            self.last_number[post] = last_number(self.model, self.line, post)
        statements.insert(self.model, _COLUMNS, list(self._rows(entries)))
        _last_numbers[self.model, self.line.pk] = entries[-1].hash, self.last_number
        for corrected, correction in _corrections(entries):
            self.stored.filter(seq=corrected).update(corrected_by=correction)

    def clear(self) -> None:
        self.stored.delete()

    def take_stock(self) -> None:
        beyond = self.stored.filter(seq__gt=self.line.seq).order_by("seq")
        self.wrong += beyond.values_list("seq", flat=True)[:1]

    def compare(self, entries: Sequence[Entry]) -> None:
        rows = self.stored
        here = rows.filter(seq__range=(entries[0].seq, entries[-1].seq))
        found = {(*row, str(day), line) for *row, day, line in here.values_list(*_COLUMNS)}
        wrong = [row[0] for row in found ^ set(self._rows(entries))]
        # A row is struck through if, and only if, a correction points at it.
        for corrected, _correction in _corrections(entries):
            wrong += rows.filter(seq=corrected, corrected_by=None).values_list("seq", flat=True)
        for seq, by in here.exclude(corrected_by=None).values_list("seq", "corrected_by"):
            if seq not in dict(_corrections(list(self.line.entries.filter(seq=by or 0)))):
                wrong.append(seq)
        self.wrong += sorted(wrong)[:1]

    def first_mismatch(self) -> int | None:
        return min(self.wrong, default=None)


@register_projection
class BlockBooks(NumberedBooks):
    model = BlockRow

    @property
    def name(self) -> str:
        return _("the block books")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        event = entry.record.event
        return [(post, post in event.books) for post in (*event.books, *event.by_bell)]


def _own_post(entry: Entry, book: str) -> list[tuple[str, bool]]:
    return [(entry.post, True)] if entry.record.event.facts.get("book") == book else []


@register_projection
class SafetyBooks(NumberedBooks):
    model = SafetyRow

    @property
    def name(self) -> str:
        return _("the safety books")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        return _own_post(entry, "es427")


@register_projection
class OrderBooks(NumberedBooks):
    model = OrderRow

    @property
    def name(self) -> str:
        return _("the books of orders")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        return _own_post(entry, "orders")


def _accepted_as(entry: Entry, op: str) -> list[tuple[str, bool]]:
    return [(entry.post, True)] if entry.op == op and not entry.record.refused else []


@register_projection
class Countersignatures(NumberedBooks):
    model = Countersignature

    @property
    def name(self) -> str:
        return _("the countersignatures")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        return _accepted_as(entry, COUNTERSIGN.op)

    def day(self, entry: Entry) -> date:
        return date.fromisoformat(entry.record.operation.fields["date"])


@register_projection
class Closings(NumberedBooks):
    model = ClosingRow

    @property
    def name(self) -> str:
        return _("the closed days")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        return _accepted_as(entry, CLOSE_DAY.op)

    def day(self, entry: Entry) -> date:
        return date.fromisoformat(entry.record.event.facts["closes"])


@register_projection
class CorrectionLists(NumberedBooks):
    model = CorrectionRow

    @property
    def name(self) -> str:
        return _("the lists of corrections")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        return _accepted_as(entry, CORRECTION.op)


@register_projection
class FreshStarts(NumberedBooks):
    model = FreshStartRow

    @property
    def name(self) -> str:
        return _("the fresh starts")

    def places(self, entry: Entry) -> Iterable[tuple[str, bool]]:
        return _accepted_as(entry, FRESH_START)


def _content(exchange: Exchange) -> tuple[Any, ...]:
    """Return the message's seq and every column except the id, which a rebuild changes."""
    columns = (field for field in exchange._meta.concrete_fields if not field.primary_key)
    return exchange.seq, *(getattr(exchange, field.attname) for field in columns)


@register_projection
class MessageBooks(Projection):
    """This cannot be a `Register`, because a correction can change a closed exchange."""

    model = Exchange

    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.stored: set[tuple[Any, ...]] = set()
        self.waiting: dict[tuple[str, int], Exchange] = {}
        self.by_seq: dict[int, Exchange] = {}
        """Each exchange is keyed by both its message's seq and its answer's."""

    @property
    def name(self) -> str:
        return _("the message books")

    def _index(self, exchange: Exchange) -> Exchange:
        self.by_seq[exchange.seq] = exchange
        if exchange.answer_seq is None:
            self.waiting[exchange.to_post, exchange.message_number] = exchange
        else:
            self.by_seq[exchange.answer_seq] = exchange
        return exchange

    def _follow(self, entry: Entry) -> Exchange | None:
        """Return the unsaved exchange that the entry opens or changes."""
        if entry.record.refused:
            return None
        given, facts = entry.record.operation.fields, entry.record.event.facts
        if entry.op == SEND_MESSAGE.op:
            sent = Exchange(
                line_id=self.line.pk,
                seq=entry.seq,
                day=entry.day,
                post=entry.post,
                message_id=entry.pk,
                message_number=given["number"],
                **{name: facts[name] for name in ("speaker", "to_post", "listener")},
            )
            return self._index(sent)
        # A missing row must not block an answer: `verify` reports it and `rebuild` restores it.
        if entry.op == REPLY_MESSAGE.op and (
            asked := self.waiting.pop((entry.post, given["answers"]), None)
        ):
            asked.answer_id, asked.answer_seq = entry.pk, entry.seq
            asked.answer_number = given["number"]
            return self._index(asked)
        if entry.op == CORRECTION.op and (corrected := self.by_seq.get(given["entry"])):
            if corrected.seq == given["entry"]:
                corrected.message_corrected_by = entry.seq
            else:
                corrected.answer_corrected_by = entry.seq
            return corrected
        return None

    def add(self, entries: Sequence[Entry]) -> None:
        self.waiting, self.by_seq = {}, {}
        answering = {entry.post for entry in entries if entry.op == REPLY_MESSAGE.op}
        corrected = list(dict(_corrections(entries)))
        if answering or corrected:
            waiting = Q(to_post__in=answering, answer_seq=None)
            rows = self.line.exchanges.filter(
                waiting | Q(seq__in=corrected) | Q(answer_seq__in=corrected)
            )
            # A message that a fresh start left unanswered gives way to a later one of its number.
            for row in rows.order_by("seq"):
                self._index(row)
        for exchange in {e.seq: e for e in map(self._follow, entries) if e}.values():
            exchange.save()

    def clear(self) -> None:
        self.line.exchanges.all().delete()

    def take_stock(self) -> None:
        self.stored = set(map(_content, self.line.exchanges.all()))

    def compare(self, entries: Sequence[Entry]) -> None:
        for entry in entries:
            self._follow(entry)

    def first_mismatch(self) -> int | None:
        due = set(map(_content, self.by_seq.values()))
        return min((seq for seq, *_rest in due ^ self.stored), default=None)
