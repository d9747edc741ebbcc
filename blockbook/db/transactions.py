import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import OperationalError, connection, transaction

# SQLite's own wait sleeps and polls, which starves some threads. A lock queues them instead.
_sqlite_writer = threading.RLock()


class CommitInDoubt(OperationalError):
    """The database failed during the commit, which may or may not have taken effect."""


@contextmanager
def writing() -> Iterator[None]:
    lock, committing = _sqlite_writer if connection.vendor == "sqlite" else nullcontext(), False
    try:
        with lock, transaction.atomic():
            yield
            committing = True
    except OperationalError as error:
        disk_full = getattr(error.__cause__, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        if committing and not disk_full:
            raise CommitInDoubt(*error.args) from error
        raise
