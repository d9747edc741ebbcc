"""The catalogues use the sources' terms, also in the texts that only old entries hold."""

import re

import pytest

from blockbook.languages import catalogues, texts

TERMS = {
    "nl": {
        "tail signal": "achtersein",
        "divided train": "koppelingsbreuk",
        "signal('s)? lock": "monocinetische koppeling",
        "Siemens: pin": "koppelpen",
        "bad track": "in slechte staat",
        "(train|trolley) approaching": "in aantocht",
        "unused release": "ongebruikte ontblokking",
        "trip lock": "ontkoppelaar",
        "depots?\\b": "depot",
    },
    "fr": {r"A\.R\.S\.": "r.g.s.", "trip lock": "déclencheur"},
    "de": {
        "tail signal": "zugschluss",
        "trip lock": "tastensperre",
        "bad track": "gleissch",
        "wrong line": "gegengleis",
        "signaller": "fahrdienstleiter",
        "station master|supervisor": "aufsicht",
        "officer": "bauüberwacher",
        "collar": "sperr",
    },
}


def singular_texts(language):
    return [m for m in catalogues.read(language) if m.id and isinstance(m.id, str)]


@pytest.mark.parametrize("language", TERMS)
def test_a_term_has_one_translation(language):
    messages = singular_texts(language)
    for english, term in TERMS[language].items():
        found = [m for m in messages if re.search(english, m.id, re.IGNORECASE)]
        assert found, english
        assert [m.id for m in found if term not in m.string.lower()] == []


def test_english_does_not_call_the_trip_lock_a_release():
    current = texts.marked_texts()
    about_it = (m.id for m in singular_texts("nl") if "ontkoppelaar" in m.string.lower())
    assert [text for text in about_it if text in current and "release" in text.lower()] == []


@pytest.mark.parametrize(
    ("language", "clear"), [("nl", r"\bvrij\b"), ("fr", r"\blibre\b"), ("de", r"\bfrei\b")]
)
def test_nobody_confirms_a_section_clear_that_may_hold_a_train(language, clear):
    confirming = (m for m in singular_texts(language) if "confirm" in m.id.lower())
    assert [m.id for m in confirming if re.search(clear, m.string)] == []
