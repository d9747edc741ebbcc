"""Taking a backup. It never migrates, so it also serves just before an upgrade."""

from collections.abc import Callable
from pathlib import Path

from django.db import connections
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.backups import archive, data_folder, schema, tables
from blockbook.backups.snapshot import snapshot
from blockbook.evidence.keys import signing_key


def back_up(path: Path, progress: Callable[[int], object] = lambda rows: None) -> int:
    """Gives the number of rows. Raises `Refused`."""
    if not (steps := schema.applied(connections["default"])):
        words = _("There is no installation here. Check BLOCKBOOK_DATA and DATABASE_URL.")
        raise archive.Refused(words)
    models, count = schema.models_after(steps), 0
    signing_key()  # made now if there is none, or it might sign something that the copy holds
    with archive.writing(path) as write:
        write(archive.Header(archive.VERSION, timezone.now(), steps))
        # Before the snapshot: a checkpoint made after it would testify to missing entries.
        for file in data_folder.files():
            write(file)
        with snapshot() as database:
            if schema.applied(database) != steps:
                raise archive.Refused(_("The database is being migrated. Try again."))
            for label, model in models.items():
                write(archive.Table(label, tables.columns_of(model)))
                for row in tables.rows_of(model, database):
                    write(row)
                    progress(count := count + 1)
    return count
