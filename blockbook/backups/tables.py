"""Reads and writes rows as values that do not depend on the kind of database."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils.translation import gettext as _

from blockbook.backups.archive import Refused, Row

AT_ONCE = 200
_AS_IN_JSON = (models.CharField, models.TextField, models.IntegerField, models.BooleanField)


def _fields(model: type[models.Model]) -> dict[str, "models.Field[Any, Any]"]:
    return {f.attname: f for f in model._meta.local_concrete_fields if not f.generated}


def columns_of(model: type[models.Model]) -> list[str]:
    return list(_fields(model))


def rows_of(model: type[models.Model], database: BaseDatabaseWrapper) -> Iterator[Row]:
    query = model._base_manager.order_by("pk").values_list(*columns_of(model)).query
    compiler = query.get_compiler(connection=database)
    return map(list, compiler.results_iter(chunked_fetch=True, chunk_size=AT_ONCE))


def insert(model: type[models.Model], columns: list[str], rows: list[Row]) -> None:
    """Bypasses the ORM, which would overwrite `auto_now` fields. It modifies `rows` in place."""
    quoted, known = connection.ops.quote_name, _fields(model)
    fields = [known[name] for name in columns]
    into = f"{quoted(model._meta.db_table)} ({', '.join(quoted(str(f.column)) for f in fields)})"
    try:
        for place, field in enumerate(fields):
            if not isinstance(getattr(field, "target_field", field), _AS_IN_JSON):
                for row in rows:
                    row[place] = field.get_db_prep_save(field.to_python(row[place]), connection)
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                marks = ", ".join(["%s"] * len(fields))
                cursor.executemany(f"INSERT INTO {into} VALUES ({marks})", rows)
    except (DatabaseError, ValidationError, TypeError, ValueError, OverflowError) as error:
        words = _("A row of %(table)s cannot be stored: %(error)s")
        raise Refused(words % {"table": model._meta.label_lower, "error": error}) from None
