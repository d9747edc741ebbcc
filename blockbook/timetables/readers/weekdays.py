"""Reads the days of the week on which a train runs, in English, Dutch, French and German."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from blockbook.timetables.readers.parsed_trains import folded
from blockbook.timetables.readers.sheet import Cell, Sheet
from blockbook.timetables.readers.time_parsing import is_no_call, without_footnote
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

Days = frozenset[int]
_WEEK = frozenset(range(1, 8))
_UNKNOWN = _("“{value}” is not a day of the week. Write days as Mon-Fri, Sat, 12345 or daily.")
_AMBIGUOUS = _("“{value}” means different days in different languages. Write the day in full.")


class _Language(NamedTuple):
    days: str
    """A day may be cut short to two letters or more."""
    groups: dict[str, str]
    until: str
    but: str
    fillers: str
    headings: str


_LANGUAGES = (
    _Language(
        "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
        {"daily": "1234567", "every": "", "everyday": "1234567", "all": "", "weds": "3"}
        | {"weekday": "12345", "weekdays": "12345", "weekend": "67", "weekends": "67"},
        "to till until through thru",
        "except not excl",
        "and only on day days runs",
        "",
    ),
    _Language(
        "maandags dinsdags woensdags donderdags vrijdags zaterdags zondags",
        {"dagelijks": "1234567", "dag": "", "elke": "", "alle": "", "weekend": "67"}
        | {"werkdagen": "12345", "weekdagen": "12345"},
        "tm tot",
        "behalve niet",
        "en met alleen enkel op dagen rijdt",
        "dagen dag rijdagen rijdt rijdtop",
    ),
    _Language(
        "lundis mardis mercredis jeudis vendredis samedis dimanches",
        {"quotidien": "1234567", "tlj": "1234567", "tous": "", "semaine": "12345", "weekend": "67"},
        "a au",
        "sauf",
        "et du le les en jours seulement uniquement circule",
        "jours jour circule circulation joursdecirculation",
    ),
    _Language(
        "montags dienstags mittwochs donnerstags freitags samstags sonntags",
        {"taglich": "1234567", "taeglich": "1234567", "tgl": "1234567", "werktags": "123456"}
        | {"wochenende": "67"},
        "bis",
        "ausser nicht",
        "und nur am verkehrt",
        "tage tag verkehrstage verkehrt",
    ),
)


def _words(text: str) -> list[str]:
    text = re.sub(r"(?i)\bt/m\b", "-", re.sub(r"(?i)week-end", "weekend", without_footnote(text)))
    # Days may be run together, as in “SaSu” and “MoWeFr”.
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    if re.fullmatch(r"[-1-7.]{7}", text) and not re.fullmatch(r"\d-\d.\d-\d", text):
        text = text.replace("-", "")  # In “1-3-5--” a dash is a day off.
    return [folded(word) or "-" for word in re.findall(r"\d|[^\W\d]+|[-–—]", text)]


def _named(word: str, language: _Language) -> list[int]:
    if word in language.groups:
        return [int(day) for day in language.groups[word] or "1234567"]
    days = enumerate(language.days.split(), 1)
    return [at for at, day in days if word == str(at) or (word[1:] and day.startswith(word))]


def _in_language(words: list[str], language: _Language) -> Days | None:
    runs: list[int] = []
    rests: list[int] = []
    days, in_range = runs, False
    for word in words:
        if word == "-" or word in language.until.split():
            if not days:
                return None
            in_range = True
        elif word in language.but.split():
            days = rests
        elif word not in language.fillers.split():
            if not (named := _named(word, language)):
                return None
            while in_range and days[-1] != named[0]:
                days.append(days[-1] % 7 + 1)
            days += named
            in_range = False
    if in_range or not (runs or rests):
        return None
    return (frozenset(runs) or _WEEK) - frozenset(rests) or None


@lru_cache(maxsize=1024)
def _readings(text: str) -> dict[int, Days]:
    """Maps each language that can read the text to the days that it reads."""
    # On a British sheet “SO” is Saturdays only, and on a German one it is Sunday.
    if text == "SO":
        return {0: frozenset({6}), 3: frozenset({7})}
    words = _words(text[:100])
    found = (_in_language(words, language) for language in _LANGUAGES)
    return {at: days for at, days in enumerate(found) if days}


def names_days(text: str) -> bool:
    """Digits do not count, because without a heading they could be anything."""
    return any(map(str.isalpha, text)) and bool(_readings(text))


def named_by(text: str) -> Days | None:
    """Returns the days, if every language that can read the text agrees."""
    found = set(_readings(text).values()) if names_days(text) and text[2:] else set()
    return found.pop() if len(found) == 1 else None


def read(sheet: Sheet, cells: Iterable[Cell], heading: str) -> dict[Cell, Days]:
    """Reads a row or column as a whole, since “ma” and “di” differ between Dutch and French."""
    texts = {cell: text for cell in cells if not is_no_call(text := sheet.spanning(*cell))}
    spoken = set(range(len(_LANGUAGES)))
    for text in texts.values():
        spoken &= _readings(text).keys() or spoken
    headed = {at for at, one in enumerate(_LANGUAGES) if folded(heading) in one.headings.split()}
    spoken = spoken & headed or spoken or headed
    found = {}
    for cell, text in texts.items():
        sheet.heed(*cell)
        readings = _readings(text)
        days = {readings[at] for at in spoken & readings.keys()} or set(readings.values())
        if len(days) == 1:
            found[cell] = days.pop()
        else:
            sheet.refuse(*cell, say(_AMBIGUOUS if days else _UNKNOWN, value=quoted(text)))
    return found
