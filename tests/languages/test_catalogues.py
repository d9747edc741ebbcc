import re
from gettext import GNUTranslations
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command

from blockbook.languages import catalogues, texts

LANGUAGES = catalogues.translated_languages()
SLOT = re.compile(r"\{[^{}]*\}|%\(\w+\)[.\d]*[a-z]|%[sd%]|</?[a-z][^>]*>")
ADVICE = "See Translating in docs/contributing.md."


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def slots(text):
    return set(SLOT.findall(text))


@pytest.fixture(scope="module")
def marked():
    return texts.marked_texts()


def test_the_texts_of_every_folder_are_found(marked):
    folders = {name.partition("/")[0] for text in marked for name, _ in text.locations}
    assert folders == {"interlock", "blockbook", "api", "templates"}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_is_translated(marked, language):
    catalogue = catalogues.read(language)
    catalogues.update(catalogue, marked)
    assert [message.id for message in catalogues.untranslated(catalogue)] == [], ADVICE


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_translation_has_the_placeholders_and_tags_of_its_text(language):
    differing = [
        (message.id, form)
        for message in catalogues.read(language)
        for form in forms(message.string)
        if message.id and form and slots(form) not in map(slots, forms(message.id))
    ]
    assert differing == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_compiled_catalogue_is_up_to_date(language):
    def contents(binary):  # without the header, which names the version of Babel
        return GNUTranslations(BytesIO(binary))._catalog | {"": ""}

    committed = catalogues.po_file(language).with_suffix(".mo").read_bytes()
    is_fresh = contents(committed) == contents(catalogues.compiled(catalogues.read(language)))
    assert is_fresh, ADVICE


@pytest.fixture
def source(tmp_path, settings, monkeypatch):
    """Writes files in an empty project, runs the command there, and gives its Dutch catalogue."""
    settings.LOCALE_PATHS = [tmp_path / "locale"]
    find = texts.marked_texts
    monkeypatch.setattr(texts, "marked_texts", lambda: find(tmp_path))

    def write(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content, encoding="utf-8")
        call_command("catalogues", "nl", stdout=StringIO())
        return catalogues.read("nl")

    return write


def test_plurals_and_contexts_are_found_in_python_and_templates(source):
    catalogue = source(
        {
            "api/a.py": 'ngettext_lazy("a post", "posts", "n"); pgettext_lazy("window", "Block")',
            "templates/a.svg": '    <g>\n  {% translate "Block" context "button" %}\n'
            "{% blocktranslate count n=2 %}{{ n }} train{% plural %}{{ n }} trains"
            "{% endblocktranslate %}",
        }
    )
    assert [(message.context, message.id) for message in catalogues.untranslated(catalogue)] == [
        (None, ("a post", "posts")),
        ("window", "Block"),
        ("button", "Block"),
        (None, ("%(n)s train", "%(n)s trains")),
    ]


def test_only_a_text_of_the_rules_outlives_its_source_and_nothing_is_guessed(source):
    catalogue = source({"interlock/a.py": '_("Signal opened.")', "api/a.py": '_("Desk")'})
    catalogue["Signal opened."].string, catalogue["Desk"].string = "Sein opengezet.", "Lessenaar"
    catalogues.write("nl", catalogue)

    catalogue = source({"interlock/a.py": '_("Signal opened!")', "api/a.py": ""})
    left = {message.id: message.string for message in catalogue if message.id}
    assert left == {"Signal opened!": "", "Signal opened.": "Sein opengezet."}

    written = catalogues.po_file("nl").read_bytes()
    source({})
    assert catalogues.po_file("nl").read_bytes() == written


def test_the_command_names_a_wrong_language_and_a_broken_file(source):
    with pytest.raises(CommandError, match="'sv' has no catalogue"):
        call_command("catalogues", "sv")
    source({})
    catalogues.po_file("nl").write_text('msgid "a"\nnonsense\n')
    with pytest.raises(CommandError, match=r"django\.po"):
        source({})
