"""The pool of PostgreSQL connections, made to recover within a second of the database.

Left alone, it doubles its wait after each failure, so an outage can last twice as long.
"""

from typing import Any

import psycopg
from psycopg_pool import ConnectionPool


class Connection(psycopg.Connection[Any]):
    def execute(self, *args: Any, **kwargs: Any) -> Any:
        """The pool checks a connection through this method. Django itself uses cursors."""
        try:
            return super().execute(*args, **kwargs)
        except psycopg.OperationalError:
            # The others died with it. Trying them in turn, with pauses, would outlast the request.
            if self.broken and isinstance(pool := getattr(self, "_pool", None), ConnectionPool):
                pool.drain()
            raise


def _try_afresh(pool: ConnectionPool) -> None:
    pool.check()  # which also asks for one more connection


POOL_OPTIONS = {
    "connection_class": Connection,
    "reconnect_timeout": 1,
    "reconnect_failed": _try_afresh,
}
