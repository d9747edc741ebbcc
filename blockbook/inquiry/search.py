"""Searches entries, newest first. Each page scans a bounded number, however long the journal."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from blockbook.inquiry.presenters import EntryRow
from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.text.letters import plain_letters

PAGE = 100
SCAN_LIMIT = 100_000
WORD_SCAN_LIMIT = 10_000
"""This is lower because words match in the reader's language, so each entry must be rendered."""
INDEXED = ("day", "train")


@dataclass(frozen=True)
class SearchResult:
    rows: list[EntryRow]
    before: int | None
    """The next page starts before this seq. It is None once the first entry is reached."""
    cut_short: bool = False


def _matches(row: EntryRow, words: list[str]) -> bool:
    entry = row.entry
    typed = (value for value in entry.record.operation.fields.values() if isinstance(value, str))
    said = (entry.wording, row.refusal, row.rule, row.actor, row.post, entry.train, *typed)
    text = plain_letters(" ".join(said))
    return all(word in text for word in words)


def _backwards(entries: QuerySet[Entry], size: int) -> Iterator[Entry]:
    chunk = list(entries[:size])
    while chunk:
        yield from chunk
        chunk = list(entries.filter(seq__lt=chunk[-1].seq)[:size]) if len(chunk) == size else []


def search(
    line: Line, columns: Mapping[str, Any], words: str = "", before: int | None = None
) -> SearchResult:
    """Search the journal. `columns` filters on fields of `Entry`, ignoring empty values."""
    asked = {name: value for name, value in columns.items() if value}
    sought = plain_letters(words).split()
    entries = line.entries.filter(**{name: asked[name] for name in INDEXED if name in asked})
    entries = entries.filter(seq__lt=before or line.seq + 1).order_by("-seq")
    beyond = 0
    if sought or asked.keys() - INDEXED:
        limit = WORD_SCAN_LIMIT if sought else SCAN_LIMIT
        beyond = entries.values_list("seq", flat=True)[limit:].first() or 0
    candidates = _backwards(entries.filter(seq__gt=beyond, **asked), 1000 if sought else PAGE + 1)
    presented = (EntryRow(entry, line.layout_at(entry.seq)) for entry in candidates)
    rows = list(islice((row for row in presented if not sought or _matches(row, sought)), PAGE + 1))
    if len(rows) > PAGE:
        return SearchResult(rows[:PAGE], rows[PAGE - 1].entry.seq)
    return SearchResult(rows, beyond + 1, cut_short=True) if beyond else SearchResult(rows, None)
