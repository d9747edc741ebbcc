"""Takes a backup. It never migrates, so it can also be used just before an upgrade."""

from collections.abc import Callable
from pathlib import Path

from django.db import connections
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.backups import archive, data_folder, schema, tables
from blockbook.backups.snapshot import snapshot
from blockbook.evidence.keys import signing_key


def back_up(path: Path, progress: Callable[[int], object] = lambda rows: None) -> int:
    """Returns the number of rows. Raises `Refused`."""
    if not (steps := schema.applied(connections["default"])):
        words = _("There is no installation here. Check BLOCKBOOK_DATA and DATABASE_URL.")
        raise archive.Refused(words)
    models, count = schema.models_after(steps), 0
    # A key that was first made after the files are copied could sign rows in the snapshot.
    signing_key()
    with archive.writing(path) as write:
        write(archive.Header(archive.VERSION, timezone.now(), steps))
        # Files come before the snapshot, since a later checkpoint would show entries as missing.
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
