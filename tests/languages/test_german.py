"""What German needs besides a catalogue: its fixed formulas, dates and typed words."""

from datetime import datetime

import pytest
from django.template import Context, Template
from django.utils import translation
from django.utils.formats import date_format

from blockbook.timetables.readers import headings
from interlock.hand_signals.lookup import Sound, parse_sound

FORMULAS = {
    "Train message: is train {train} accepted?": "Zugmeldung: Wird Zug {train} angenommen?",
    "Train {train}, yes.": "Zug {train}, ja.",
    "No, wait.": "Nein, warten.",
    "Now train {train}, yes.": "Jetzt Zug {train}, ja.",
    "Train {train} left at minute {minute}.": "Zug {train} ab {minute}.",
    "Train {train} is in {post}.": "Zug {train} in {post}.",
}


def test_the_formulas_of_the_zugmeldung_are_word_for_word():
    with translation.override("de"):
        assert {text: translation.gettext(text) for text in FORMULAS} == FORMULAS


@pytest.mark.parametrize(
    ("language", "pattern", "written"),
    [
        ("de", "l j F Y", "Montag, 3. März 2031"),
        ("de", "j M Y, H:i", "3. Mär 2031, 08:05"),
        ("de", "Y-m-d", "2031-03-03"),
        ("de", "DATE_FORMAT", "3. März 2031"),
        ("nl", "l j F Y", "maandag 3 maart 2031"),
    ],
)
def test_only_a_german_day_has_its_point(language, pattern, written):
    moment = datetime.fromisoformat("2031-03-03T08:05")
    page = Template("{{ moment|date:pattern }}")
    with translation.override(language):
        assert date_format(moment, pattern) == written
        assert page.render(Context({"moment": moment, "pattern": pattern})) == written


@pytest.mark.parametrize(
    ("query", "sound"),
    [
        ("einmal lang, dreimal kurz", Sound("-...")),
        ("ein langer und zwei kurze Töne", Sound("-..")),
        ("mehrere kurze", Sound(".", repeated=True)),
    ],
)
def test_tones_are_counted_in_german(query, sound):
    assert parse_sound(query) == sound


def test_a_sheet_may_have_german_headings():
    found = [headings.meaning(word) for word in ("Zug-Nr.", "Betriebsstelle", "an", "ab", "Gleis")]
    assert found == ["train", "station", "arrival", "departure", "track"]
