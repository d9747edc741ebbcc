from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.evidence.export_file import export
from blockbook.evidence.progress import Progress
from blockbook.management import base


class Command(base.Command):
    help = "Write a line's whole journal as JSON Lines, closed by a signed checkpoint."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line")
        parser.add_argument("file", nargs="?", default="-", help="default: standard output")

    def handle(self, *args: Any, line: str, file: str, **options: Any) -> None:
        base.migrate()
        found = base.line_named(line)
        try:
            with Progress(self.stderr, found.seq) as progress:
                runs = export(found, progress)
                if file == "-":
                    for run in runs:
                        self.stdout.write(run, ending="")
                    return
                with Path(file).open("w", encoding="utf-8", newline="\n") as out:
                    out.writelines(runs)
        except OSError as error:
            raise CommandError(f"{error.filename or file}: {error.strerror}") from None
        words = {"line": found.pk, "seq": found.seq, "file": file}
        self.say(_("%(line)s: exported up to entry %(seq)d, to %(file)s") % words)
