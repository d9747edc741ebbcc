"""Maintains each language's editable .po file and the .mo file that Django reads."""

from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.conf import settings
from django.utils.translation import to_locale

OBSOLETE_COMMENT = "No longer in the source. Old entries may still hold this text."


def translated_languages() -> list[str]:
    return [code for code, _name in settings.LANGUAGES if code != settings.LANGUAGE_CODE]


def po_file(language: str) -> Path:
    return Path(settings.LOCALE_PATHS[0]) / to_locale(language) / "LC_MESSAGES" / "django.po"


def read(language: str) -> Catalog:
    if not po_file(language).exists():
        return Catalog(
            locale=to_locale(language),
            project="Blockbook",
            version="1",
            msgid_bugs_address="none",
            last_translator="none",
            language_team="none",
            header_comment="# Blockbook's texts. See Translating in docs/contributing.md.",
            fuzzy=False,
        )
    with po_file(language).open("rb") as file:
        return read_po(file, abort_invalid=True)


def update(catalogue: Catalog, texts: Catalog) -> None:
    """Updates the catalogue from the source. A changed text counts as new, with no fuzzy match."""
    before = {_key(message): message for message in catalogue if message.id}
    for message in before.values():
        catalogue.delete(message.id, message.context)
    for text in texts:
        if not text.id:
            continue
        old = before.pop(_key(text), None)
        catalogue.add(
            text.id,
            old.string if old else ("",) * catalogue.num_plurals if text.pluralizable else "",
            locations=text.locations,
            flags=["fuzzy"] if old and old.fuzzy else [],
            auto_comments=text.auto_comments,
            user_comments=old.user_comments if old else [],
            context=text.context,
        )
    for obsolete in before.values():
        # Journals store the rules' texts as keys for ever, so those translations must stay.
        obsolete.locations = [
            place for place in obsolete.locations if place[0].startswith("interlock/")
        ]
        if obsolete.locations and is_translated(obsolete):
            obsolete.auto_comments = [OBSOLETE_COMMENT]
            catalogue[obsolete.id] = obsolete


def write(language: str, catalogue: Catalog) -> None:
    text = BytesIO()
    write_po(text, catalogue, width=100, include_lineno=False)
    po_file(language).parent.mkdir(parents=True, exist_ok=True)
    po_file(language).write_bytes(text.getvalue())
    po_file(language).with_suffix(".mo").write_bytes(compiled(read(language)))


def compiled(catalogue: Catalog) -> bytes:
    binary = BytesIO()
    write_mo(binary, catalogue)
    return binary.getvalue()


def untranslated(catalogue: Catalog) -> list[Message]:
    return [message for message in catalogue if message.id and not is_translated(message)]


def is_translated(message: Message) -> bool:
    forms = message.string if isinstance(message.string, list | tuple) else [message.string]
    return not message.fuzzy and all(form and form.strip() for form in forms)


def _key(message: Message) -> tuple[str | None, str | tuple[str, ...]]:
    return message.context, message.id if isinstance(message.id, str) else tuple(message.id)
