"""From a meaning to its signal, and from what was heard or seen to all that it can mean."""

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


def _meaning(**words: str) -> dict[str, str]:
    return {word: name for name, listed in words.items() for word in listed.split()}


# In English, Dutch and French, whatever the language of the page.
_WORDS = _meaning(
    long="long longs lang lange longue longues",
    short="short shorts kort korte bref brefs court courts",
    again="repeated repeatedly several many herhaald herhaalde verscheidene répétés plusieurs",
    filler="and then followed by tone tones blast blasts pause horn whistle x "
    "en dan toon tonen gevolgd door et puis coup coups suivi de",
)
_COUNTS = (
    {
        word: count
        for count, listed in enumerate(
            ("one a een één eén un", "two twee deux", "three drie trois", "four vier quatre"), 1
        )
        for word in listed.split()
    }
    | {"five": 5, "vijf": 5, "cinq": 5}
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
class Heard:
    tones: str
    repeated: bool = False

    def could_be(self, code: Code) -> bool:
        tones = code.sound.replace(" ", "")
        if not code.repeated:
            return not self.repeated and tones == self.tones
        times = len(self.tones) // len(tones)
        # Two short tones are a code of their own, and not yet "several".
        enough = self.repeated or times >= (3 if tones == "." else 2)
        return enough and tones * times == self.tones


def read_sound(query: str) -> Heard | None:
    """Tones in words, or in dots and dashes. Anything else is no sound."""
    if re.fullmatch(r"[-.]+", marks := query.translate(_MARKS)):
        return Heard(marks)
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
    return Heard(tones, repeated) if tones else None


def sound_in_words(code: Code) -> Phrase:
    runs = [(mark, len(list(run))) for mark, run in groupby(code.sound.strip())]
    parts = [say(_("a pause") if mark == " " else _TONES[mark][n - 1]) for mark, n in runs]
    return joined(*parts, *[say(_("repeated"))] * code.repeated, by=", ")


def instrument_of(table: Table, code: Code) -> str:
    return (code.instrument or table.instrument) if code.sound else ""


def look_up(query: str = "", translate: Callable[[str], str] = str) -> list[Table]:
    """The tables, cut down to the codes that fit. Words are sought in the reader's language."""
    query = QUERY.read(query)
    heard = read_sound(query)

    def fits(table: Table, code: Code) -> bool:
        if heard:
            return heard.could_be(code)
        instrument = INSTRUMENTS.get(instrument_of(table, code), "")
        texts = (code.meaning, code.day, code.night, instrument, table.name)
        words = " ".join([table.article, *(translate(text) for text in texts if text)]).casefold()
        # From the start of a word, or "red" would find "covered".
        return all(re.search(rf"\b{word}", words) for word in re.findall(r"\w+", query.casefold()))

    cut = (replace(t, codes=tuple(code for code in t.codes if fits(t, code))) for t in TABLES)
    return [table for table in cut if table.codes]
