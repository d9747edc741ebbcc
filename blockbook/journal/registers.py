"""A register is a projection whose rows are opened, changed and closed by different entries."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Generic, TypeVar

from django.db.models import JSONField, Model, QuerySet

from blockbook.journal.canonical import sorted_json
from blockbook.journal.models import Entry
from blockbook.journal.projection import Projection
from blockbook.lines.models import Line

Row = TypeVar("Row", bound=Model)


def _content(row: Model, but: Collection[str]) -> tuple[Any, ...]:
    """Returns the opening entry's seq, and every column but the id, which a rebuild changes."""
    columns = (
        field for field in row._meta.concrete_fields if not (field.primary_key or field.name in but)
    )
    values = ((field, getattr(row, field.attname)) for field in columns)
    return (
        row.serializable_value("opened_seq"),
        *(sorted_json(v) if isinstance(f, JSONField) else v for f, v in values),
    )


class Register(Projection, Generic[Row]):
    """Writing, checking and rebuilding all go through `follow`, so they cannot drift apart.

    A row has the columns `section`, `opened_seq` and `closed_seq`, the last null while it is open.
    """

    not_from_the_journal: tuple[str, ...] = ()
    """Something else fills these columns, so checks ignore them."""

    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.stored: Counter[tuple[Any, ...]] = Counter()
        self.open: dict[str, list[Row]] = {}
        """These are the open rows by section, oldest first. A closed row never changes again."""
        self.touched: dict[int, Row] = {}
        """The key is the object's identity, because an unsaved row has no hash."""

    def rows(self) -> QuerySet[Row]:
        """Returns all the rows that are stored for the line."""
        raise NotImplementedError

    def sections(self, entry: Entry) -> Iterable[str]:
        """Returns the sections whose rows the entry may change. If none, it costs no query."""
        raise NotImplementedError

    def follow(self, entry: Entry) -> Iterable[Row]:
        """Yields each row that an accepted entry opens or changes, without saving it."""
        raise NotImplementedError

    def open_on(self, section: str) -> list[Row]:
        return list(self.open.get(section, ()))

    def _take(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            for row in self.follow(entry):
                self.touched[id(row)] = row
                self._place(row)

    def _place(self, row: Row) -> None:
        here = self.open.setdefault(row.serializable_value("section"), [])
        if row.serializable_value("closed_seq") is not None:
            here[:] = [other for other in here if other is not row]
        elif not any(other is row for other in here):
            here.append(row)

    def add(self, entries: Sequence[Entry]) -> None:
        sections = {section for entry in entries for section in self.sections(entry)}
        if not sections:
            return
        self.open, self.touched = {section: [] for section in sections}, {}
        for row in self.rows().filter(section__in=sections, closed_seq=None).order_by("opened_seq"):
            self.open[row.serializable_value("section")].append(row)
        self._take(entries)
        # Rows are saved in the order first touched, so one is closed before its successor opens.
        for row in self.touched.values():
            self.save(row)

    def save(self, row: Row) -> None:
        row.save()

    def clear(self) -> None:
        self.rows().delete()

    def take_stock(self) -> None:
        self.stored.update(_content(row, self.not_from_the_journal) for row in self.rows())

    def compare(self, entries: Sequence[Entry]) -> None:
        self._take(entry for entry in entries if not entry.record.refused)

    def first_mismatch(self) -> int | None:
        due = Counter(_content(row, self.not_from_the_journal) for row in self.touched.values())
        return min((seq for seq, *_ in (due - self.stored) + (self.stored - due)), default=None)
