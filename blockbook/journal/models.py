from collections.abc import Iterator, Sequence
from datetime import tzinfo
from functools import cached_property
from typing import Any, Self

from django.db import DEFAULT_DB_ALIAS, models

from blockbook.db import statements
from blockbook.db.prepared import prepared
from blockbook.journal.record import ACCEPTED, REFUSED, Record, digest
from blockbook.lines.models import Line
from blockbook.text.wording import spoken


class Entries(models.QuerySet["Entry"]):
    def in_chunks(self, size: int = 1000) -> Iterator[list["Entry"]]:
        """Yields one line's entries in order. Long reads would block SQLite's writer."""
        after = -1
        while chunk := list(self.filter(seq__gt=after).order_by("seq")[:size]):
            yield chunk
            after = chunk[-1].seq


class Entry(models.Model):
    """`body` is the evidence. The other columns repeat parts of it, for searching."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="entries", db_index=False)
    seq = models.PositiveBigIntegerField()
    hash = models.CharField(max_length=64)
    body = models.TextField()

    op = models.CharField(max_length=40)
    post = models.CharField(max_length=64)
    section = models.CharField(max_length=64)
    train = models.CharField(max_length=20)
    outcome = models.CharField(max_length=8, choices={ACCEPTED: ACCEPTED, REFUSED: REFUSED})
    day = models.DateField()

    objects = Entries.as_manager()

    class Meta:
        verbose_name_plural = "entries"
        constraints = [models.UniqueConstraint(fields=["line", "seq"], name="one_entry_a_seq")]
        indexes = [
            models.Index(fields=["line", "day", "seq"], name="entries_by_day"),
            models.Index(fields=["line", "train", "seq"], name="entries_by_train"),
        ]

    def __str__(self) -> str:
        return f"{self.line_id} #{self.seq} {self.op}"

    @staticmethod
    def columns(record: Record, zone: tzinfo) -> dict[str, Any]:
        operation = record.operation
        return {
            "line_id": record.line,
            "seq": record.seq,
            "op": operation.op,
            "post": operation.post,
            "section": operation.section,
            "train": operation.train,
            "outcome": record.outcome,
            "day": operation.time.astimezone(zone).date(),
        }

    @classmethod
    def of(cls, record: Record, zone: tzinfo) -> Self:
        body, columns = record.encode(), cls.columns(record, zone)
        columns |= {"id": None, "body": body, "hash": digest(body)}
        # Django builds a model three times as fast from positional arguments.
        entry = cls(*[columns[field.attname] for field in cls._meta.concrete_fields])
        entry.record = record
        return entry

    @classmethod
    def append(cls, entries: Sequence["Entry"]) -> None:
        """Stores consecutive entries of one line, and gives each its id."""
        names = ("line", "seq", "hash", "body", "op", "post", "section", "train", "outcome", "day")
        rows = [
            (
                e.line_id,
                e.seq,
                e.hash,
                e.body,
                e.op,
                e.post,
                e.section,
                e.train,
                e.outcome,
                e.day.isoformat(),
            )
            for e in entries
        ]
        if len(entries) < statements.COPY_FROM:
            ids = [statements.insert_one(cls, names, row) for row in rows]
        else:
            statements.insert(cls, names, rows)
            made = cls.objects.filter(line=entries[0].line_id, seq__gte=entries[0].seq)
            ids = list(made.order_by("seq").values_list("pk", flat=True))
        for entry, pk in zip(entries, ids, strict=True):
            entry.id, entry._state.adding, entry._state.db = pk, False, DEFAULT_DB_ALIAS

    @cached_property
    def record(self) -> Record:
        return Record.decode(self.body)

    @property
    def wording(self) -> str:
        """Returns the entry's text in the reader's language, and then the writer's own words."""
        text = self.record.operation.fields.get("text", "")
        return f"{spoken(self.record.event.says)} {text}".strip()


class StatePart(models.Model):
    """Holds one section's or post's state, so that an entry rewrites only what it changes."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="state_parts", db_index=False)
    key = models.CharField(max_length=80)
    seq = models.PositiveBigIntegerField(help_text="The entry that last changed it.")
    value = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["line", "key"], name="one_state_a_part")]

    def __str__(self) -> str:
        return f"{self.line_id} {self.key}"


class Receipt(models.Model):
    """Records which entries an idempotency key made, so that a retry gets them again."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="receipts", db_index=False)
    actor = models.CharField(max_length=40)
    key = models.CharField(max_length=255)
    request_hash = models.CharField(max_length=64)
    first_seq = models.PositiveBigIntegerField()
    last_seq = models.PositiveBigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["line", "actor", "key"], name="one_receipt_a_key")
        ]

    def __str__(self) -> str:
        return self.key


class Backfill(models.Model):
    """Records that a projection's table has been seen, and which lines it still lacks."""

    table = models.CharField(primary_key=True, max_length=100)
    pending_lines = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.table


@prepared
def entries_between(line_id: str, first: int, last: int) -> Entries:
    return Entry.objects.filter(line=line_id, seq__gte=first, seq__lte=last).order_by("seq")


@prepared
def entries_among(line_id: str, seqs: tuple[int, ...], ops: tuple[str, ...]) -> Entries:
    return Entry.objects.filter(line=line_id, seq__in=seqs, op__in=ops)
