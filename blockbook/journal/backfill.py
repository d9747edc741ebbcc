"""Fills a projection that a new release adds, from the journals that are already there.

A table without a `Backfill` row is new, whichever migration made it. The row lists the lines that
are still to be filled, so the next `migrate` finishes the work if this process dies.
"""

from functools import partial
from typing import Any

from django.db import connection

from blockbook.background.jobs import for_each
from blockbook.journal.locks import locked
from blockbook.journal.models import Backfill
from blockbook.journal.projection import PROJECTIONS, Projection
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line


def forget_dropped_tables(**kwargs: Any) -> None:
    """Runs before `migrate`, so that a table which is dropped and made again counts as new."""
    tables = connection.introspection.table_names()
    if Backfill._meta.db_table in tables:
        Backfill.objects.exclude(table__in=tables).delete()


def fill_new_tables(**kwargs: Any) -> None:
    """Runs after `migrate`, which may have been asked to stop before some of the tables."""
    tables = set(connection.introspection.table_names())
    for kind in PROJECTIONS:
        table = kind.model._meta.db_table
        if {table, Backfill._meta.db_table} <= tables:
            every_line = {"pending_lines": lambda: list(Line.objects.values_list("pk", flat=True))}
            backfill = Backfill.objects.get_or_create(every_line, table=table)[0]
            lines = Line.objects.filter(pk__in=backfill.pending_lines).only("pk")
            for_each(lines, f"Filling {table}", partial(_fill, kind, table))


def _fill(kind: type[Projection], table: str, line: Line) -> None:
    with locked(line.pk, even_archived=True) as line:
        projection = kind(line)
        projection.clear()
        for chunk in line.entries.filter(outcome=ACCEPTED).in_chunks():
            projection.add(chunk)
        backfill = Backfill.objects.select_for_update().get(table=table)
        backfill.pending_lines = [pk for pk in backfill.pending_lines if pk != line.pk]
        backfill.save()
