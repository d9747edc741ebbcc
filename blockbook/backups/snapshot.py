"""Gives a connection that sees the database as it was at one moment, while work goes on."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from blockbook.db import timeouts


@contextmanager
def snapshot() -> Iterator[BaseDatabaseWrapper]:
    live = connections[DEFAULT_DB_ALIAS]
    if live.vendor == "postgresql":
        with transaction.atomic(durable=True), live.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            timeouts.allow_pauses()
            yield live
        return
    # With a rollback journal a reader holds up the writer, so the slow reading is done on a copy.
    # That is made on the database's own disk, because the backup's may be a slow one.
    with tempfile.TemporaryDirectory(prefix=".snapshot-", dir=settings.DATA) as folder:
        path = Path(folder) / "copy.sqlite3"
        live.ensure_connection()
        with live.wrap_database_errors, closing(sqlite3.connect(path)) as target:
            target.executescript("PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF")
            # The copy is one step, because a copy in several restarts after each write.
            live.connection.backup(target, pages=-1)
        with closing(live.copy()) as copy:
            copy.settings_dict.update(NAME=path, OPTIONS={})
            yield copy
