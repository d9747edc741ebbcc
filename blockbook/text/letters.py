"""Reduces a text to the plain letters that somebody would type to find it."""

import unicodedata

# Unicode does not decompose these into a letter and an accent.
_PLAIN = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ŧ": "t", "ı": "i"}
    | {"æ": "ae", "œ": "oe", "þ": "th", "’": "'"}
)


def plain_letters(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold()
    if letters.isascii():
        return letters
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN)
