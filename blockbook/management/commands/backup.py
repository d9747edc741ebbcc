from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from blockbook.backups.archive import Refused
from blockbook.backups.backup import back_up
from blockbook.backups.data_folder import keys_elsewhere
from blockbook.evidence.progress import Progress
from blockbook.management import base


class Command(base.Command):
    help = "Copy the whole installation, keys included, into one file. The server may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an earlier backup of this name is replaced")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with Progress(self.stderr) as progress:
                words = _("copying row")
                rows = back_up(file, lambda done: progress.stage(words, done, None))
        except (Refused, DatabaseError) as error:
            raise CommandError(f"{file}: {error}") from None
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        said = _("Backed up to %(file)s. Rows: %(rows)d. It holds secrets, so keep it safe.")
        self.say(said % {"file": file, "rows": rows})
        for warning in keys_elsewhere():
            self.say(warning)
