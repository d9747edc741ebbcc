"""Deletes a training or meeting line, with everything that refers to it.

The tables are found through their foreign keys, so a new model needs nothing here. What has no key
to the line, such as a file, is removed by a receiver of Django's `pre_delete` or `post_delete`.
"""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import connection, models
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.journal import triggers
from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.people.rights import Rights

Rows = models.QuerySet[Any]


def _protecting(rows: Rows, path: tuple[type[models.Model], ...] = ()) -> Iterator[Rows]:
    """Yields the rows that would stop a cascade from `rows`, in an order fit for deleting them."""
    path = (*path, rows.model)
    for relation in rows.model._meta.get_fields(include_hidden=True):
        if not isinstance(relation, models.ManyToOneRel) or relation.related_model in path:
            continue
        model: Any = relation.related_model
        below = model._base_manager.filter(**{f"{relation.field.name}__in": rows})
        if relation.on_delete in (models.CASCADE, models.PROTECT):
            yield from _protecting(below, path)
            # Django cannot cascade from entries, because it is not the one that deletes them.
            if relation.on_delete is models.PROTECT or rows.model is Entry:
                yield below


def _delete_journal(line: Line) -> None:
    """Takes the one way that the triggers leave open, without loading any entry."""
    line.entries.create(seq=line.seq + 1, op=triggers.LAST_WORD, day=timezone.localdate())
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {triggers.TABLE} WHERE line_id = %s AND seq = 0", [line.pk])
        cursor.execute(f"DELETE FROM {triggers.TABLE} WHERE line_id = %s", [line.pk])


def delete_line(line_id: str, rights: Rights) -> None:
    """Raises `PermissionDenied`, which a live line always does."""
    rights.require_administrator()
    with locked(line_id, even_archived=True) as line:
        if not line.layout.training:
            raise PermissionDenied(_("A live line’s journal is never deleted."))
        touch(line)  # Its streams then look at once, and find it gone.
        for rows in _protecting(Line.objects.filter(pk=line.pk)):
            if rows.model is Entry:
                _delete_journal(line)
            else:
                rows.delete()
        line.delete()
