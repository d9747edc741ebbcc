"""Finds the last rows of a block book's page, which a desk asks for after every entry."""

from operator import attrgetter

from django.db.models import QuerySet

from blockbook.books.models import BlockRow
from blockbook.db.prepared import prepared
from blockbook.journal.models import Entries, Entry
from blockbook.lines.models import Line
from interlock.post.remarks import CORRECTION

RECENT = 200
"""So many numbers are tried first, as without statistics PostgreSQL sorts the whole book."""
LAST_ROWS = 8


@prepared
def _numbered(line_id: str, post: str, section: str, low: int, high: int) -> QuerySet[BlockRow]:
    page = BlockRow.objects.filter(line=line_id, post=post).page(section)
    return page.filter(number__gte=low, number__lte=high).order_by("-number")[:LAST_ROWS]


@prepared
def _unnumbered(line_id: str, post: str, section: str, since: int) -> QuerySet[BlockRow]:
    """A neighbour's correction of an entry that is not in this book has no number here."""
    rows = BlockRow.objects.filter(line=line_id, post=post, section=section, seq__gt=since)
    return rows.filter(number=None, entry__op=CORRECTION.op)


@prepared
def _entries(ids: tuple[int, ...]) -> Entries:
    return Entry.objects.filter(pk__in=ids)


def last_rows(
    line: Line, post: str, section: str, last: int, first: int = 0, corrected: int = 0
) -> list[BlockRow]:
    """Return the rows up to the number `last` and from the entry `first` on, oldest first.

    `corrected` is the seq of the line's latest correction.
    """
    rows = _numbered(line.pk, post, section, last - RECENT, last)
    if len(rows) < LAST_ROWS and last > RECENT:
        rows = _numbered(line.pk, post, section, 0, last)
    since = rows[-1].seq if len(rows) == LAST_ROWS else line.seq - RECENT
    if corrected > since:
        rows += _unnumbered(line.pk, post, section, since)
    rows = sorted((row for row in rows if row.seq >= first), key=attrgetter("seq"))
    entries = {entry.pk: entry for entry in _entries(tuple(row.entry_id for row in rows))}
    for row in rows:
        row.entry = entries[row.entry_id]
    return rows
