"""Finding entries, newest first. A page reads a bounded stretch, however long the journal is."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from blockbook.inquiry.presenters import Shown
from blockbook.journal.models import Entry
from blockbook.lines.models import Line

PAGE = 100
STRETCH = 100_000
STRETCH_FOR_WORDS = 10_000
"""Words are matched in the reader's language, so each entry has to be read out."""
INDEXED = ("day", "train")


@dataclass(frozen=True)
class Found:
    rows: list[Shown]
    before: int | None
    """Where the search goes on, if it has not reached the first entry."""
    cut_short: bool = False


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return letters if letters.isascii() else "".join(c for c in letters if not _is_accent(c))


def _is_accent(letter: str) -> bool:
    return bool(unicodedata.combining(letter))


def _holds(row: Shown, words: list[str]) -> bool:
    entry = row.entry
    typed = (value for value in entry.record.operation.fields.values() if isinstance(value, str))
    said = (entry.wording, row.refusal, row.rule, row.actor, row.post, entry.train, *typed)
    text = _plain(" ".join(said))
    return all(word in text for word in words)


def _backwards(entries: QuerySet[Entry], size: int) -> Iterator[Entry]:
    chunk = list(entries[:size])
    while chunk:
        yield from chunk
        chunk = list(entries.filter(seq__lt=chunk[-1].seq)[:size]) if len(chunk) == size else []


def search(
    line: Line, columns: Mapping[str, Any], words: str = "", before: int | None = None
) -> Found:
    """`columns` are those of `Entry`, and an empty one asks nothing."""
    asked = {name: value for name, value in columns.items() if value}
    sought = _plain(words).split()
    entries = line.entries.filter(**{name: asked[name] for name in INDEXED if name in asked})
    entries = entries.filter(seq__lt=before or line.seq + 1).order_by("-seq")
    beyond = 0
    if sought or asked.keys() - INDEXED:
        stretch = STRETCH_FOR_WORDS if sought else STRETCH
        beyond = entries.values_list("seq", flat=True)[stretch:].first() or 0
    candidates = _backwards(entries.filter(seq__gt=beyond, **asked), 1000 if sought else PAGE + 1)
    shown = (Shown(entry, line.layout_at(entry.seq)) for entry in candidates)
    rows = list(islice((row for row in shown if not sought or _holds(row, sought)), PAGE + 1))
    if len(rows) > PAGE:
        return Found(rows[:PAGE], rows[PAGE - 1].entry.seq)
    return Found(rows, beyond + 1, cut_short=True) if beyond else Found(rows, None)
