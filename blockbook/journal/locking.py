"""One writer at a time on each line."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import OperationalError, connection, transaction

from blockbook import statements
from blockbook.lines.models import Line

# SQLite's own wait sleeps and polls, which starves some threads. A lock queues them instead.
_sqlite_writer = threading.RLock()


class CommitInDoubt(OperationalError):
    """The database failed during the commit, which may or may not have taken effect."""


@contextmanager
def writing() -> Iterator[None]:
    turn, committing = _sqlite_writer if connection.vendor == "sqlite" else nullcontext(), False
    try:
        with turn, transaction.atomic():
            yield
            committing = True
    except OperationalError as error:
        no_room = getattr(error.__cause__, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        if committing and not no_room:
            raise CommitInDoubt(*error.args) from error
        raise


@contextmanager
def locked(line_id: str) -> Iterator[Line]:
    """A transaction that holds the line. On PostgreSQL, other lines do not wait for it."""
    with writing():
        if (line := statements.one(Line, lock=True, id=line_id)) is None:
            raise Line.DoesNotExist
        yield line
