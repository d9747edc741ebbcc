from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.management import base
from blockbook.manual.page import operations_page

PAGE = Path(__file__).parents[3] / "docs" / "operations.md"


class Command(base.Command):
    help = "Write the manual's tables and diagrams of operations from the rules."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", nargs="?", type=Path, default=PAGE, help="default: docs/operations.md"
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            file.write_text(operations_page(), encoding="utf-8", newline="\n")
        except OSError as error:
            words = {"file": file, "cause": error.strerror}
            raise CommandError(_("Cannot write %(file)s: %(cause)s.") % words) from None
        self.say(_("Wrote %(file)s.") % {"file": file})
