"""The few statements of every entry, compiled once.

The ORM takes several times as long to build one of them as the database takes to run it. Names and
conversions still come from the models, and everything off the write path uses the ORM as usual.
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


_waiting: ContextVar[list[tuple[str, list[Any]]] | None] = ContextVar("waiting", default=None)


def _send_waiting() -> None:
    if waiting := _waiting.get():
        statements, waiting[:] = list(waiting), []
        with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
            text = "; ".join(statement for statement, _values in statements)
            cursor.execute(text, [value for _text, values in statements for value in values])


def _after_the_waiting(execute: Callable[..., Any], *args: Any) -> Any:
    _send_waiting()
    return execute(*args)


@contextmanager
def together() -> Iterator[None]:
    """Within a transaction on PostgreSQL: send this module's writes in one round trip.

    They go at the end, or before any other statement, which therefore sees them as usual.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql":
        yield
        return
    before = _waiting.set([])
    try:
        with connection.execute_wrapper(_after_the_waiting):
            yield
        _send_waiting()
    finally:
        _waiting.reset(before)


def _write(statement: str, values: Iterable[Any]) -> None:
    if (waiting := _waiting.get()) is not None:
        waiting.append((statement, list(values)))
        return
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(statement, list(values))


def _read(statement: str, values: Iterable[Any]) -> Sequence[Any] | None:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(statement, list(values))
        rows = cursor.fetchall()
    return rows[0] if rows else None


@cache
def _readers(model: type[Model]) -> tuple[Names, list[tuple[int, Callable[[Any], Any]]]]:
    connection = connections[DEFAULT_DB_ALIAS]
    readers: list[tuple[int, Callable[[Any], Any]]] = []
    for index, field in enumerate(_fields(model)):
        column = field.get_col(model._meta.db_table)
        converters = connection.ops.get_db_converters(column) + column.get_db_converters(connection)
        readers += [
            (index, partial(c, expression=column, connection=connection)) for c in converters
        ]
    return tuple(field.name for field in _fields(model)), readers


def one(model: type[M], *, lock: bool = False, **equal: Any) -> M | None:
    """The row with these values, which must be a unique key. `lock` holds it until the commit."""
    names, readers = _readers(model)
    statement = f"SELECT {_columns(model, names)} {_where(model, equal)}"
    if lock and connections[DEFAULT_DB_ALIAS].features.has_select_for_no_key_update:
        statement += " FOR NO KEY UPDATE"
    if (row := _read(statement, equal.values())) is None:
        return None
    values = list(row)
    for index, read in readers:
        values[index] = read(values[index])
    return model.from_db(DEFAULT_DB_ALIAS, names, values)


def greatest(model: type[Model], name: str, groups: Sequence[dict[str, Any]]) -> list[int]:
    """For each group of rows, given by the values that they share. 0 where there are none."""
    column = _columns(model, (name,))
    each = ", ".join(f"(SELECT MAX({column}) {_where(model, group)})" for group in groups)
    row = _read(f"SELECT {each}", (v for group in groups for v in group.values())) if groups else ()
    return [number or 0 for number in row or ()]


def update(row: Model, *names: str) -> None:
    """For columns of plain numbers or text, as all values that are given here must be."""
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
    _send_waiting()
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
    """Gives its id."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            return int(cursor.execute(_insert(model, names), row).lastrowid)
        cursor.execute(f"{_insert(model, names)} RETURNING {_quoted(model._meta.pk.column)}", row)
        return int(cursor.fetchone()[0])


def put(model: type[Model], key: Names, names: Names, row: Sequence[Any]) -> None:
    """Insert the row, whose values are those of `key` and `names`, or else update it."""
    changes = _columns(model, names, "{0} = excluded.{0}")
    conflict = f"ON CONFLICT ({_columns(model, key)}) DO UPDATE SET {changes}"
    _write(f"{_insert(model, key + names)} {conflict}", row)
