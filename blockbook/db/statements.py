"""Builds the statements that store an entry, with their parts cached.

The ORM takes several times as long to build one as the database takes to run it: see
docs/speed.md. Names still come from the models. No values are converted, so pass numbers or text.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

Names = tuple[str, ...]
COPY_FROM = 20
"""From this many rows on, PostgreSQL's COPY is quicker than INSERT."""


def _quoted(name: str | None) -> str:
    return connections[DEFAULT_DB_ALIAS].ops.quote_name(name or "")


@cache
def _table(model: type[Model]) -> str:
    return _quoted(model._meta.db_table)


@cache
def _columns(model: type[Model], names: Names, form: str = "{0}") -> str:
    by_name = {field.name: field for field in model._meta.concrete_fields}
    return ", ".join(form.format(_quoted(by_name[name].column)) for name in names)


_pending: ContextVar[list[tuple[str, list[Any]]] | None] = ContextVar("pending", default=None)


def _take_pending() -> tuple[list[str], list[Any]]:
    pending = _pending.get() or []
    taken, pending[:] = list(pending), []
    return [text for text, _values in taken], [v for _text, values in taken for v in values]


def _flush() -> None:
    texts, values = _take_pending()
    if texts:
        with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
            cursor.execute("; ".join(texts), values)


def _after_pending(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    cursor = context["cursor"].cursor
    if many or hasattr(cursor, "name") or not (_pending.get() and isinstance(params, list | tuple)):
        _flush()
        return execute(sql, params, many, context)
    texts, values = _take_pending()
    result = execute("; ".join([*texts, sql]), [*values, *params], many, context)
    for _text in texts:
        cursor.nextset()
    return result


@contextmanager
def together() -> Iterator[None]:
    """Saves round trips to PostgreSQL. Use it inside a transaction, and roll that back on an error.

    This module's writes are held back, and go ahead of the next other statement, or at the end.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql" or _pending.get() is not None:
        yield
        return
    before = _pending.set([])
    try:
        with connection.execute_wrapper(_after_pending):
            yield
        _flush()
    finally:
        _pending.reset(before)


def _write(statement: str, values: Iterable[Any]) -> None:
    if (pending := _pending.get()) is not None:
        pending.append((statement, list(values)))
        return
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(statement, list(values))


def update(row: Model, *names: str) -> None:
    model = type(row)
    changes, key = _columns(model, names, "{0} = %s"), _quoted(model._meta.pk.column)
    values = (*(getattr(row, name) for name in names), row.pk)
    _write(f"UPDATE {_table(model)} SET {changes} WHERE {key} = %s", values)


def _insert(model: type[Model], names: Names, rows: int = 1) -> str:
    row = f"({', '.join(['%s'] * len(names))})"
    return (
        f"INSERT INTO {_table(model)} ({_columns(model, names)}) VALUES {', '.join([row] * rows)}"
    )


def insert(model: type[Model], names: Names, rows: Sequence[Sequence[Any]]) -> None:
    if not rows:
        return
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql":
        with connection.cursor() as cursor:
            cursor.executemany(_insert(model, names), rows)
    elif len(rows) < COPY_FROM:
        _write(_insert(model, names, len(rows)), (value for row in rows for value in row))
    else:
        _flush()
        statement = f"COPY {_table(model)} ({_columns(model, names)}) FROM STDIN"
        with (
            connection.cursor() as cursor,
            connection.wrap_database_errors,
            cursor.copy(statement) as copy,
        ):
            for row in rows:
                copy.write_row(row)


def insert_one(model: type[Model], names: Names, row: Sequence[Any]) -> int:
    """Returns the new row's id."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            return int(cursor.execute(_insert(model, names), row).lastrowid)
        cursor.execute(f"{_insert(model, names)} RETURNING {_quoted(model._meta.pk.column)}", row)
        return int(cursor.fetchone()[0])


def put(model: type[Model], key: Names, names: Names, row: Sequence[Any]) -> None:
    """Inserts or updates a row. `row` holds the values of `key`, then those of `names`."""
    changes = _columns(model, names, "{0} = excluded.{0}")
    conflict = f"ON CONFLICT ({_columns(model, key)}) DO UPDATE SET {changes}"
    _write(f"{_insert(model, key + names)} {conflict}", row)
