"""Compiles a queryset once, and runs it again with other values.

The ORM takes several times as long to build a small query as the database takes to run it. Use this
only for queries that run for every entry. Filter on text, whole numbers, dates, or tuples of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import wraps
from itertools import count
from typing import Any, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, Model, QuerySet

P = ParamSpec("P")
Row = TypeVar("Row")


class _Parameter(Expression):
    """Stands for the value at one position, and shows up as itself among the SQL's parameters."""

    def __init__(self, position: int) -> None:
        super().__init__(output_field=Field())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


@dataclass(frozen=True)
class _Compiled:
    sql: str
    parameters: Sequence[Any]
    names: Sequence[str]
    converters: Sequence[tuple[int, Any, Callable[..., Any]]]
    model: type[Model] | None
    """This is None for a query of plain values."""

    @classmethod
    def of(cls, rows: QuerySet[Any, Any]) -> "_Compiled":
        assert not rows.query.select_related, "a prepared query gives the rows of one table"
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        try:
            sql, parameters = compiler.as_sql()
        except EmptyResultSet:
            return cls("", (), (), (), None)
        columns: list[Any] = [column for column, *_rest in compiler.select]
        converters = [
            (index, column, convert)
            for index, (each, column) in compiler.get_converters(columns).items()
            for convert in each
        ]
        if rows.query.values_select or rows.query.annotations:
            return cls(sql, parameters, (), converters, None)
        return cls(sql, parameters, [c.target.attname for c in columns], converters, rows.model)

    def run(self, values: Sequence[Any]) -> list[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        given = [values[p.position] if type(p) is _Parameter else p for p in self.parameters]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, [v.isoformat() if type(v) is date else v for v in given])
            rows = [list(row) for row in cursor.fetchall()]
        for index, column, convert in self.converters:
            for row in rows:
                row[index] = convert(row[index], column, connection)
        if self.model is None:
            return [tuple(row) for row in rows]
        return [self.model.from_db(DEFAULT_DB_ALIAS, self.names, row) for row in rows]


def prepared(build: Callable[P, QuerySet[Any, Row]]) -> Callable[P, list[Row]]:
    """Turns a function that builds a queryset into one that fetches its rows.

    The function is called once, with placeholders, so it can only pass its arguments to lookups.
    It may give models, or the tuples of `values_list`. Pass the arguments by position.
    """
    by_shape: dict[tuple[int, ...], _Compiled] = {}

    def compile_for(shape: tuple[int, ...]) -> _Compiled:
        places = map(_Parameter, count())
        given: Any = [next(places) if n < 0 else [next(places) for _ in range(n)] for n in shape]
        return _Compiled.of(build(*given))  # type: ignore[call-arg]

    @wraps(build)
    def fetch(*args: P.args, **kwargs: P.kwargs) -> list[Row]:
        shape = tuple(len(each) if isinstance(each, tuple) else -1 for each in args)
        if (compiled := by_shape.get(shape)) is None:
            compiled = by_shape[shape] = compile_for(shape)
        values = [v for each in args for v in (each if isinstance(each, tuple) else (each,))]
        return compiled.run(values) if compiled.sql else []

    return fetch


def first(rows: Sequence[Row]) -> Row | None:
    return rows[0] if rows else None
