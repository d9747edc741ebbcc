"""Searches the code tables by meaning, or by what was heard or seen."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

from interlock.hand_signals.codes import INSTRUMENTS, TABLES, Code, Table
from interlock.model.articles import signals_article
from interlock.model.fields import Label
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _

QUERY = Label("q", _("Meaning or signal"))
IN_DOUBT = say(_("In doubt, a sound means stop ({rule})."), rule=signals_article("130"))


def _kind_by_word(**words: str) -> dict[str, str]:
    return {word: name for name, listed in words.items() for word in listed.split()}


# English, Dutch, French and German words are accepted whatever the page's language.
_WORDS = _kind_by_word(
    long="long longs lang lange langer longue longues",
    short="short shorts kort korte bref brefs court courts kurz kurze kurzer",
    again="repeated repeatedly several many herhaald herhaalde verscheidene répétés plusieurs "
    "wiederholt mehrere mehrmals",
    filler="and then followed by tone tones blast blasts pause horn whistle x "
    "en dan toon tonen gevolgd door et puis coup coups suivi de und dann ton töne pfiff pfiffe mal",
)
_COUNTS = (
    {
        word: count
        for count, listed in enumerate(
            (
                "one a een één eén un ein einmal",
                "two twee deux zwei zweimal",
                "three drie trois drei dreimal",
                "four vier quatre viermal",
            ),
            1,
        )
        for word in listed.split()
    }
    | {"five": 5, "vijf": 5, "cinq": 5, "fünf": 5, "fünfmal": 5}
    | {str(count): count for count in range(1, 10)}
)
_MARKS = str.maketrans(
    dict.fromkeys("_\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}", "-")
    | dict.fromkeys("·•*", ".")
    | {"…": "...", " ": "", ",": ""}
)
_TONES = {
    "-": (_("one long"), _("two long"), _("three long")),
    ".": (_("one short"), _("two short"), _("three short")),
}


@dataclass(frozen=True)
class Sound:
    tones: str
    repeated: bool = False

    def matches(self, code: Code) -> bool:
        tones = code.sound.replace(" ", "")
        if not code.repeated:
            return not self.repeated and tones == self.tones
        times = len(self.tones) // len(tones)
        # Two short tones are a code of their own, and not yet "several".
        enough = self.repeated or times >= (3 if tones == "." else 2)
        return enough and tones * times == self.tones


def parse_sound(query: str) -> Sound | None:
    """Parses tones given in words or in dots and dashes. Returns None for other text."""
    if re.fullmatch(r"[-.]+", marks := query.translate(_MARKS)):
        return Sound(marks)
    tones, count, repeated = "", 1, False
    for word in re.findall(r"\d+|[^\W\d]+", query.lower()):
        kind = _WORDS.get(word)
        if word in _COUNTS:
            count = _COUNTS[word]
        elif kind in ("long", "short"):
            tones, count = tones + ("-" if kind == "long" else ".") * count, 1
        elif kind == "again":
            repeated = True
        elif kind is None:
            return None
    return Sound(tones, repeated) if tones else None


def sound_in_words(code: Code) -> Phrase:
    runs = [(mark, len(list(run))) for mark, run in groupby(code.sound.strip())]
    parts = [say(_("a pause") if mark == " " else _TONES[mark][n - 1]) for mark, n in runs]
    return joined(*parts, *[say(_("repeated"))] * code.repeated, by=", ")


def instrument_of(table: Table, code: Code) -> str:
    return (code.instrument or table.instrument) if code.sound else ""


def look_up(query: str = "", translate: Callable[[str], str] = str) -> list[Table]:
    """Returns the tables with only the matching codes. Words match in the reader's language."""
    query = QUERY.read(query)
    sound = parse_sound(query)

    def fits(table: Table, code: Code) -> bool:
        if sound:
            return sound.matches(code)
        instrument = INSTRUMENTS.get(instrument_of(table, code), "")
        texts = (code.meaning, code.day, code.night, instrument, table.name)
        words = " ".join([table.article, *(translate(text) for text in texts if text)]).casefold()
        # Match from the start of a word, or "red" would find "covered".
        return all(re.search(rf"\b{word}", words) for word in re.findall(r"\w+", query.casefold()))

    cut = (replace(t, codes=tuple(code for code in t.codes if fits(t, code))) for t in TABLES)
    return [table for table in cut if table.codes]
