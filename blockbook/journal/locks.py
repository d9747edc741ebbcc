"""Allows one writer at a time on each line, and none on an archived one."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from blockbook.db import deadlines, timeouts
from blockbook.db.prepared import first, prepared
from blockbook.db.transactions import writing
from blockbook.lines.models import Line, Lines


class Archived(PermissionDenied):
    def __init__(self) -> None:
        super().__init__(_("This line is archived. It can be read, but it takes no entries."))


@prepared
def _if_free(line_id: str) -> Lines:
    return Line.objects.select_for_update(no_key=True, skip_locked=True).filter(pk=line_id)


@prepared
def _once_free(line_id: str) -> Lines:
    return Line.objects.select_for_update(no_key=True).filter(pk=line_id)


def _lock(line_id: str) -> Line | None:
    timeouts.before_holding_a_line()
    if deadlines.may_start_again():
        # A free line is tried first, so that only a held one pays for setting the time-out.
        if line := first(_if_free(line_id)):
            return line
        if deadlines.is_shared():  # Waiting would keep the group's other lines locked.
            raise deadlines.Held
        timeouts.wait_one_turn()
    return first(_once_free(line_id))


@contextmanager
def locked(line_id: str, *, even_archived: bool = False) -> Iterator[Line]:
    """Opens a transaction that locks the line. On PostgreSQL, other lines do not wait for it.

    Every change to a line begins here, so this is where `Archived` is raised.
    """
    with writing():
        if (line := _lock(line_id)) is None:
            raise Line.DoesNotExist
        if line.archived_at and not even_archived:
            raise Archived
        yield line
