"""Handles idempotency keys: a retry gets the first answer again, and adds nothing."""

from dataclasses import dataclass

from django.db.models import QuerySet

from blockbook.db import statements
from blockbook.db.prepared import first, prepared
from blockbook.journal.canonical import sorted_json
from blockbook.journal.models import Entry, Receipt
from blockbook.journal.record import digest
from blockbook.lines.models import Line
from interlock import Actor, Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

LONGEST_KEY = 255


class KeyReused(Exception):
    """The key came before, with another request."""


@prepared
def _receipt(line_id: str, actor: str, key: str) -> QuerySet[Receipt]:
    return Receipt.objects.filter(line=line_id, actor=actor, key=key)


@dataclass(frozen=True)
class Idempotency:
    key: str
    request_hash: str

    @classmethod
    def of(cls, key: str | None, request: object) -> "Idempotency | None":
        if not key:
            return None
        if len(key) > LONGEST_KEY or not (key.isascii() and key.isprintable()):
            cause = say(_("A key is at most {most} printable ASCII characters."), most=LONGEST_KEY)
            raise Malformed("Idempotency-Key", cause)
        return cls(key, digest(sorted_json(request)))

    def earlier(self, line: Line, actor: Actor) -> list[Entry] | None:
        receipt = first(_receipt(line.pk, actor.id, self.key))
        if receipt is None:
            return None
        if receipt.request_hash != self.request_hash:
            raise KeyReused
        made = line.entries.filter(seq__range=(receipt.first_seq, receipt.last_seq))
        return list(made.order_by("seq"))

    def keep(self, line: Line, actor: Actor, entries: list[Entry]) -> None:
        names = ("line", "actor", "key", "request_hash", "first_seq", "last_seq")
        row = (line.pk, actor.id, self.key, self.request_hash, entries[0].seq, entries[-1].seq)
        statements.insert(Receipt, names, [row])
