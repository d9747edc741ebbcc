from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from blockbook.backups.archive import Refused
from blockbook.backups.restore import restore
from blockbook.evidence.progress import Progress
from blockbook.management import base


class Command(base.Command):
    help = "Verify a backup and load it into an empty installation, on SQLite or PostgreSQL."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        nothing = _("Nothing was restored.")
        try:
            with base.migration_lock(), Progress(self.stderr) as progress:
                lines = restore(file, progress.stage)
        except (Refused, DatabaseError) as error:
            raise CommandError(f"{file}: {error}\n{nothing}") from None
        except OSError as error:
            raise CommandError(f"{error.filename or file}: {error.strerror}\n{nothing}") from None
        for line in lines:
            words = {"line": line.pk, "seq": line.seq, "head": line.head}
            self.say(_("%(line)s: whole up to entry %(seq)d, %(head)s") % words)
        self.say(_("Restored from %(file)s.") % {"file": file})
