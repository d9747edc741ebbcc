from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from blockbook.timetables.readers import csv_rows, limits
from blockbook.timetables.readers.csv_rows import Row
from blockbook.timetables.readers.files import File
from interlock import Malformed
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_NEEDED = ("stops", "trips", "stop_times")


def cell_error(table: str, row: int, column: str, value: str) -> Malformed:
    cause = _("Row {row}, column {column}: “{value}” cannot be read.")
    return Malformed(f"{table}.txt", say(cause, row=row, column=column, value=quoted(value)))


@dataclass(frozen=True)
class Feed:
    tables: dict[str, File]

    def rows(self, table: str, needed: str, optional: str = "") -> Iterator[Row]:
        """Yields the named columns in the given order. A missing table yields no rows."""
        if not (file := self.tables.get(table)):
            return
        rows = csv_rows.rows(file.name, file.read(), limits.FEED_ROWS, limits.FEED_CELLS)
        if not (first := next(rows, None)):
            return
        heading = {name.lower(): at for at, name in enumerate(first[1])}
        for name in needed.split():
            if name not in heading:
                raise Malformed(file.name, say(_("The column {name} is missing."), name=name))
        columns = [heading.get(name, limits.FEED_CELLS) for name in f"{needed} {optional}".split()]
        for number, cells in rows:
            width = len(cells)
            yield number, [cells[at] if at < width else "" for at in columns]


def find_feed(files: Sequence[File]) -> Feed | None:
    def table(file: File) -> str:
        return file.path.stem.lower() if file.path.suffix.lower() in (".txt", ".csv") else ""

    folders = [file.path.parent for file in files if table(file) == "stop_times"]
    if len(folders) > 1:
        raise Malformed("", say(_("There are several feeds here. Give one at a time.")))
    if not folders and not any(f.name in ("stops.txt", "trips.txt", "agency.txt") for f in files):
        return None
    tables = {table(file): file for file in files if not folders or file.path.parent in folders}
    if missing := [f"{name}.txt" for name in _NEEDED if name not in tables]:
        cause = _("The feed lacks {names}. Give its zip, or all its files at once.")
        raise Malformed("", say(cause, names=", ".join(missing)))
    return Feed(tables)
