"""Makes PostgreSQL end the transaction of a server or worker that has frozen or vanished.

Commands get no time-outs, because a migration, a restore or a rebuild may rightly take long.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection as default_connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.dispatch import receiver

from blockbook.db import deadlines

FOR_PAGES_AND_JOBS = {
    "lock_timeout": "5s",
    "idle_in_transaction_session_timeout": "20s",
    "tcp_keepalives_idle": "5",
    "tcp_keepalives_interval": "2",
    "tcp_user_timeout": "20s",
}
WITH_A_LINE = "5s"
"""A stop that waits behind a frozen server gets the line before its own time is up."""
FOR_OPERATIONS = FOR_PAGES_AND_JOBS | {"idle_in_transaction_session_timeout": WITH_A_LINE}
TURN = "200ms"
"""An operation waits this long for a held line, before other lines get a turn on its thread."""

_services: list[object] = []


@contextmanager
def in_service() -> Iterator[None]:
    """Gives the time-outs to every thread of this process."""
    _services.append(service := object())
    try:
        yield
    finally:
        _services.remove(service)


@receiver(connection_created)
def _set_timeouts(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Runs whenever the pool lends a connection, and costs a round trip only for a change."""
    if connection.vendor != "postgresql":
        return
    usual = FOR_PAGES_AND_JOBS if _services else {}
    wanted, session = FOR_OPERATIONS if deadlines.current.get() else usual, connection.connection
    if wanted != getattr(session, "timeouts", {}):
        changes = [f"SET {name} = '{value}'" for name, value in wanted.items()]
        with connection.wrap_database_errors:
            session.execute("; ".join(changes or (f"RESET {name}" for name in FOR_OPERATIONS)))
        session.timeouts = wanted


def _set_for_transaction(name: str, value: str) -> None:
    if default_connection.vendor == "postgresql":
        with default_connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL {name} = '{value}'")


def wait_one_turn() -> None:
    _set_for_transaction("lock_timeout", TURN)


def before_holding_a_line() -> None:
    """An operation's connection has this limit already, and a command has none."""
    if _services and not deadlines.current.get():
        _set_for_transaction("idle_in_transaction_session_timeout", WITH_A_LINE)


def allow_pauses() -> None:
    """Lets this transaction take its time between statements. It must not hold a line."""
    _set_for_transaction("idle_in_transaction_session_timeout", "0")
