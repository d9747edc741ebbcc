from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.journal.verify import Broken, verify
from blockbook.lines.models import Line
from blockbook.management import base


class Command(base.Command):
    help = (
        "Check each journal's hash chain, and the stored state, books and alerts against a replay."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line", nargs="?", help="default: every line")

    def handle(self, *args: Any, line: str | None, **options: Any) -> None:
        base.migrate()
        broken = []
        for each in [base.line_named(line)] if line else Line.objects.all():
            try:
                replay = verify(each.pk)
            except Broken as error:
                broken.append(f"{each.pk}: {error}")
            else:
                words = {"line": each.pk, "seq": replay.seq, "head": replay.head}
                self.say(_("%(line)s: whole up to entry %(seq)d, %(head)s") % words)
        if broken:
            raise CommandError("\n".join(broken))
