"""A projection is data that can be rebuilt from the journal, such as books, alerts and faults.

An app declares its own in a module `projections`. It is then written in the entry's own
transaction, checked by `verify` and made afresh by `rebuild`, and the journal knows none of them.
"""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from django.db.models import Model

from blockbook.journal.models import Entry
from blockbook.lines.models import Line


class Projection:
    """Makes one pass over a line's accepted entries, which arrive in order and in chunks."""

    model: ClassVar[type[Model]]
    """When a migration creates this model's table, the projection is filled for every line."""

    def __init__(self, line: Line) -> None:
        self.line = line

    def add(self, entries: Sequence[Entry]) -> None:
        """Stores what follows from these new entries."""
        raise NotImplementedError

    def clear(self) -> None:
        raise NotImplementedError

    def take_stock(self) -> None:
        """Starts a check by reading what later entries could change. The line is locked."""
        raise NotImplementedError

    def compare(self, entries: Sequence[Entry]) -> None:
        """Checks the next chunk, refusals included. The line is no longer locked."""
        raise NotImplementedError

    def first_mismatch(self) -> int | None:
        """Ends a check by returning the first entry for which something stored is wrong."""
        raise NotImplementedError

    @property
    def name(self) -> str:
        raise NotImplementedError


PROJECTIONS: list[type[Projection]] = []
F = TypeVar("F", bound=type[Projection])


def register_projection(projection: F) -> F:
    PROJECTIONS.append(projection)
    return projection
