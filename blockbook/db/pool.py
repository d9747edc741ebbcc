"""Makes the PostgreSQL connection pool recover within a second of the database.

By default the pool doubles its wait after each failure, which can double an outage.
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
            # The other connections are dead too, and trying each would outlast the request.
            if self.broken and isinstance(pool := getattr(self, "_pool", None), ConnectionPool):
                pool.drain()
            raise


def _restart_reconnecting(pool: ConnectionPool) -> None:
    pool.check()  # This also requests one more connection.


POOL_OPTIONS = {
    "connection_class": Connection,
    "reconnect_timeout": 1,
    "reconnect_failed": _restart_reconnecting,
}
