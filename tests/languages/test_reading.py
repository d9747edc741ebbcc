"""An entry is stored once, and each reader gets it in their own language."""

from html import unescape

import pytest

from blockbook.journal.models import Entry
from tests.api.calls import OFFER, Api, bearer
from tests.printing.files import BOOKS, pages

OFFERED = {
    "en": "May train 3020 come",
    "nl": "Mag trein 3020 naar",
    "fr": "Le train 3020 peut-il",
    "de": "Darf Zug 3020 nach",
}
REFUSED = {
    "en": "That is out of turn.",
    "nl": "Dat is niet aan de beurt.",
    "fr": "pas le tour de cette",
    "de": "Das ist nicht an der Reihe.",
}
RULE = {
    "en": "Telephone block",
    "nl": "Blokstelsel per telefoon",
    "fr": "Block par téléphone",
    "de": "Telefonblock",
}
every_language = pytest.mark.parametrize("language", OFFERED)


@pytest.fixture
def api(line):
    """A train offered in Dutch, and a second offer refused in French."""
    api = Api(bearer())
    for language, status in (("nl", 201), ("fr", 409)):
        made = api.post("/lines/line/operations/", OFFER, accept_language=language)
        assert made.status_code == status
    return api


def languages_in(text, wordings):
    text = " ".join(unescape(text).split())
    return [language for language, words in wordings.items() if words in text]


def test_the_journal_holds_no_translation(api):
    stored = str(list(Entry.objects.values()))
    assert "May train {train} come to {other}?" in stored
    assert languages_in(stored, REFUSED) == ["en"]


@every_language
def test_on_a_page(api, reader, language):
    reader.post("/language/", {"language": language})
    assert languages_in(reader.get(f"{BOOKS}block/").text, OFFERED) == [language]
    assert languages_in(reader.get("/lines/line/journal/").text, REFUSED) == [language]


@every_language
def test_in_a_printed_book(api, reader, language):
    reader.post("/language/", {"language": language})
    printed = " ".join(pages(reader.get(f"{BOOKS}block/?format=pdf")))
    assert languages_in(printed, OFFERED) == [language]


@every_language
def test_through_accept_language(api, language):
    journal = api.get("/lines/line/journal/", accept_language=f"sv, {language}-BE;q=0.8")
    assert journal["Content-Language"] == language
    assert language in languages_in(journal.text, OFFERED)


@every_language
def test_in_a_refusal_and_the_rule_that_it_cites(api, language):
    refusal = api.post("/lines/line/operations/", OFFER, accept_language=language).json()
    assert languages_in(refusal["detail"], REFUSED) == [language]
    assert languages_in(refusal["rule"], RULE) == [language]
