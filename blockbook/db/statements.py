"""Builds the SQL that every entry runs, with its parts cached.

The ORM takes several times as long to build such a statement as the database takes to run it. Names
and conversions still come from the models. Code off the write path uses the ORM as usual.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Field, Model

M = TypeVar("M", bound=Model)
Names = tuple[str, ...]
COPY_FROM = 20
"""From this many rows on, PostgreSQL's COPY is quicker than INSERT."""


def _quoted(name: str | None) -> str:
    return connections[DEFAULT_DB_ALIAS].ops.quote_name(name or "")


@cache
def _table(model: type[Model]) -> str:
    return _quoted(model._meta.db_table)


@cache
def _columns(model: type[Model], names: Names, form: str = "{0}", between: str = ", ") -> str:
    by_name = {field.name: field for field in _fields(model)}
    return between.join(form.format(_quoted(by_name[name].column)) for name in names)


def _fields(model: type[Model]) -> Sequence["Field[Any, Any]"]:
    return model._meta.concrete_fields


def _where(model: type[Model], equal: Iterable[str]) -> str:
    return f"FROM {_table(model)} WHERE {_columns(model, tuple(equal), '{0} = %s', ' AND ')}"


_pending: ContextVar[list[tuple[str, list[Any]]] | None] = ContextVar("pending", default=None)


def _flush() -> None:
    if pending := _pending.get():
        statements, pending[:] = list(pending), []
        with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
            text = "; ".join(statement for statement, _values in statements)
            cursor.execute(text, [value for _text, values in statements for value in values])


def _flush_then_execute(execute: Callable[..., Any], *args: Any) -> Any:
    _flush()
    return execute(*args)


@contextmanager
def together() -> Iterator[None]:
    """Sends this module's writes to PostgreSQL in one round trip. Use it inside a transaction.

    The writes are flushed at the end, or before any other statement, so that it sees them.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql":
        yield
        return
    before = _pending.set([])
    try:
        with connection.execute_wrapper(_flush_then_execute):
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


def _read(statement: str, values: Iterable[Any]) -> Sequence[Any] | None:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(statement, list(values))
        rows = cursor.fetchall()
    return rows[0] if rows else None


@cache
def _converters(model: type[Model]) -> tuple[Names, list[tuple[int, Callable[[Any], Any]]]]:
    connection = connections[DEFAULT_DB_ALIAS]
    readers: list[tuple[int, Callable[[Any], Any]]] = []
    for index, field in enumerate(_fields(model)):
        column = field.get_col(model._meta.db_table)
        converters = connection.ops.get_db_converters(column) + column.get_db_converters(connection)
        readers += [
            (index, partial(c, expression=column, connection=connection)) for c in converters
        ]
    return tuple(field.name for field in _fields(model)), readers


def one(model: type[M], *, lock: bool = False, wait: bool = True, **equal: Any) -> M | None:
    """Fetches a row by a unique key. With `lock`, the row stays locked until the commit.

    Without `wait`, a row that another transaction has locked counts as missing.
    """
    names, readers = _converters(model)
    statement = f"SELECT {_columns(model, names)} {_where(model, equal)}"
    if lock and connections[DEFAULT_DB_ALIAS].features.has_select_for_no_key_update:
        statement += " FOR NO KEY UPDATE" if wait else " FOR NO KEY UPDATE SKIP LOCKED"
    if (row := _read(statement, equal.values())) is None:
        return None
    values = list(row)
    for index, read in readers:
        values[index] = read(values[index])
    return model.from_db(DEFAULT_DB_ALIAS, names, values)


def greatest(model: type[Model], name: str, groups: Sequence[dict[str, Any]]) -> list[int]:
    """Returns the column's maximum for each group of filter values, or 0 if no row matches."""
    column = _columns(model, (name,))
    each = ", ".join(f"(SELECT MAX({column}) {_where(model, group)})" for group in groups)
    row = _read(f"SELECT {each}", (v for group in groups for v in group.values())) if groups else ()
    return [number or 0 for number in row or ()]


def update(row: Model, *names: str) -> None:
    """Saves the named columns. This module converts no values, so pass only numbers or text."""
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
    if len(rows) < COPY_FROM:
        if rows:
            _write(_insert(model, names, len(rows)), (value for row in rows for value in row))
        return
    _flush()
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            statement = f"COPY {_table(model)} ({_columns(model, names)}) FROM STDIN"
            with connection.wrap_database_errors, cursor.copy(statement) as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(_insert(model, names), rows)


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
