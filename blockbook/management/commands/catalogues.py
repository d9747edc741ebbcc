from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser


class Command(BaseCommand):
    help = "Update the catalogues of translations from the source, and compile them."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("language", nargs="?", help="only this one, such as nl")

    def handle(self, *args: Any, language: str | None, **options: Any) -> None:
        try:
            from babel.messages.pofile import PoFileError

            from blockbook.languages import catalogues, texts
        except ModuleNotFoundError as error:
            raise CommandError(f"{error}. Install requirements-dev.txt.") from error

        if not (texts.ROOT / "templates").is_dir():
            raise CommandError("This works in a checkout of the source, not in an installation.")
        known = catalogues.translated_languages()
        if language and language not in known:
            raise CommandError(
                f"{language!r} has no catalogue. Choose from {', '.join(known)}, "
                "or add it to LANGUAGES in blockbook/settings.py."
            )
        marked = texts.marked_texts()
        for code in [language] if language else known:
            try:
                catalogue = catalogues.read(code)
            except (PoFileError, ValueError) as error:
                raise CommandError(f"{catalogues.po_file(code)}: {error}") from error
            catalogues.update(catalogue, marked)
            catalogues.write(code, catalogue)
            missing = len(catalogues.untranslated(catalogue))
            self.stdout.write(f"{code}: {len(catalogue)} texts, {missing} to translate")
