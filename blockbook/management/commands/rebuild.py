from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.evidence.progress import Progress
from blockbook.journal.verification import Broken, rebuild
from blockbook.management import base


class Command(base.Command):
    help = "Make a line's state, books and alerts afresh from its journal."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line")

    def handle(self, *args: Any, line: str, **options: Any) -> None:
        base.migrate()
        found = base.line_named(line)
        try:
            with Progress(self.stderr, found.seq) as progress:
                replay = rebuild(found.pk, progress)
        except Broken as error:
            raise CommandError(f"{line}: {error}") from None
        self.say(_("%(line)s: rebuilt up to entry %(seq)d") % {"line": line, "seq": replay.seq})
