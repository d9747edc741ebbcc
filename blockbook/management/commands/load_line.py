from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from blockbook.journal.line_changes import NotAtRest, change_line
from blockbook.journal.new_lines import LineExists, open_line
from blockbook.lines.files import LARGEST, read_description
from blockbook.management import base
from blockbook.people.rights import Rights
from blockbook.text.wording import spoken, spoken_error
from interlock import Malformed, Role
from interlock.engine.description import ID


class Command(base.Command):
    help = "Create or change a line from its description, in TOML or JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--id", help="default: the id in the file, or else the file's name")
        parser.add_argument("--training", action="store_true", help="make it a training line")
        parser.add_argument("--change", action="store_true", help="change the line with this id")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        base.migrate()
        try:
            with file.open("rb") as opened:
                description = {"id": slugify(file.stem)} | read_description(
                    opened.read(LARGEST + 1)
                )
            description |= {"id": options["id"]} if options["id"] else {}
            description |= {"kind": "training"} if options["training"] else {}
            if options["change"]:
                self._change(description)
                return
            line = open_line(description, base.COMMAND_LINE)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        except Malformed as error:
            raise CommandError(f"{file}: {spoken_error(error)}") from None
        except NotAtRest as error:
            raise CommandError(spoken(error.cause)) from None
        except LineExists as error:
            raise CommandError(f"{spoken(error.cause)} {_('Choose another with --id.')}") from None
        words = {"name": line.name, "id": line.pk, "posts": ", ".join(line.layout.posts)}
        self.say(_("%(name)s is open as “%(id)s”, with the posts %(posts)s.") % words)

    def _change(self, description: dict[str, Any]) -> None:
        line = base.line_named(ID.read(description["id"]))
        before, rights = line.seq, Rights(base.COMMAND_LINE, frozenset({Role.ADMINISTRATOR}))
        entry = change_line(line, rights, description)
        if entry.seq > before:
            self.say(_("%(name)s is changed, by entry %(seq)d.") % {"name": line, "seq": entry.seq})
        else:
            self.say(_("%(name)s has this description already.") % {"name": line})
