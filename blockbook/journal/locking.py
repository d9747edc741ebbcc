"""One writer at a time on each line."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import connection, transaction

from blockbook import statements
from blockbook.lines.models import Line

# SQLite's own wait sleeps and polls, which starves some threads. A lock queues them instead.
_sqlite_writer = threading.RLock()


@contextmanager
def writing() -> Iterator[None]:
    with _sqlite_writer if connection.vendor == "sqlite" else nullcontext(), transaction.atomic():
        yield


@contextmanager
def locked(line_id: str) -> Iterator[Line]:
    """A transaction that holds the line. On PostgreSQL, other lines do not wait for it."""
    with writing():
        if (line := statements.one(Line, lock=True, id=line_id)) is None:
            raise Line.DoesNotExist
        yield line
