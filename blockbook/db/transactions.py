import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import InternalError, OperationalError, connection, transaction

from blockbook.db import deadlines

LOCK_TIMEOUT, IDLE_TIMEOUT = "55P03", "25P03"

# SQLite's own wait sleeps and polls, which starves some threads. A lock queues them instead.
_sqlite_writer = threading.RLock()


class CommitInDoubt(OperationalError):
    """The database failed during the commit, which may or may not have taken effect."""


def _sqlstate(error: Exception) -> str | None:
    return getattr(error.__cause__, "sqlstate", None)


@contextmanager
def writing() -> Iterator[None]:
    if deadlines.is_shared() and connection.in_atomic_block:
        # An error rolls back the whole group, so there is no need for a savepoint.
        with transaction.atomic(savepoint=False):
            yield
        return
    lock, committing = _sqlite_writer if connection.vendor == "sqlite" else nullcontext(), False
    try:
        with lock, transaction.atomic():
            yield
            if deadline := deadlines.current.get():
                deadline.begin_commit()
            committing = True
    except InternalError as error:
        if _sqlstate(error) == IDLE_TIMEOUT:
            # PostgreSQL has rolled back and hung up, which is an outage and no fault of ours.
            raise OperationalError(*error.args) from error
        raise
    except OperationalError as error:
        if _sqlstate(error) == LOCK_TIMEOUT and deadlines.may_start_again():
            raise deadlines.Held from error
        disk_full = getattr(error.__cause__, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        if committing and not disk_full:
            raise CommitInDoubt(*error.args) from error
        raise
