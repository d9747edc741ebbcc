"""Allows one writer at a time on each line."""

from collections.abc import Iterator
from contextlib import contextmanager

from blockbook.db import statements
from blockbook.db.transactions import writing
from blockbook.lines.models import Line


@contextmanager
def locked(line_id: str) -> Iterator[Line]:
    """Opens a transaction that locks the line. On PostgreSQL, other lines do not wait for it."""
    with writing():
        if (line := statements.one(Line, lock=True, id=line_id)) is None:
            raise Line.DoesNotExist
        yield line
