from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from blockbook.journal.opening import LineExists, open_line
from blockbook.lines.files import LARGEST, read_description
from blockbook.management import base
from blockbook.wording import spoken, spoken_error
from interlock import Malformed


class Command(base.Command):
    help = "Create a line from its description, in TOML or JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--id", help="default: the id in the file, or else the file's name")
        parser.add_argument("--training", action="store_true", help="make it a training line")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        base.migrate()
        try:
            with file.open("rb") as opened:
                description = {"id": slugify(file.stem)} | read_description(
                    opened.read(LARGEST + 1)
                )
            description |= {"id": options["id"]} if options["id"] else {}
            description |= {"kind": "training"} if options["training"] else {}
            line = open_line(description, base.COMMAND_LINE)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        except Malformed as error:
            raise CommandError(f"{file}: {spoken_error(error)}") from None
        except LineExists as error:
            raise CommandError(f"{spoken(error.cause)} {_('Choose another with --id.')}") from None
        words = {"name": line.name, "id": line.pk, "posts": ", ".join(line.layout.posts)}
        self.say(_("%(name)s is open as “%(id)s”, with the posts %(posts)s.") % words)
