"""The mark that tells a guest from somebody with an account.

It is part of the name that is hashed into each entry, so every book, file and export has it.
It comes first, where a narrow column cannot cut it off, and it is the same in every language.
"""

import re
import unicodedata

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

MARK = "[guest]"
LONGEST = 30

_PUNCTUATION = " -.'’"
_BLANK_LETTERS = "\u115f\u1160"  # Unicode counts these Hangul fillers as letters.
# Each sign stands as its Unicode class: a letter, a number, or a mark such as an accent.
_NAME = re.compile(" *[LN]M{0,3}(?:[LN]M{0,3}| )*")
_LIKE_THE_MARK = re.compile(r"\[(\W*g\W*u\W*e\W*s\W*t\W*?)\]", re.IGNORECASE)


def marked(name: str) -> str:
    return f"{MARK} {name}"


def unmarked(name: str) -> str:
    """Gives round brackets to the name of an account or token that would pass for a guest's."""
    plain, found = _LIKE_THE_MARK.subn(r"(\1)", unicodedata.normalize("NFKC", name))
    return plain if found else name


def _kind(sign: str) -> str:
    if sign in _PUNCTUATION:
        return " "
    return "?" if sign in _BLANK_LETTERS else unicodedata.category(sign)[0]


def cleaned(typed: str) -> str:
    """Lets through nothing that could reorder, cover or repeat the mark."""
    name = " ".join(unicodedata.normalize("NFKC", typed).split())
    if not _NAME.fullmatch("".join(map(_kind, name))):
        raise ValidationError(_("Write your name in letters, digits, spaces and hyphens."))
    if len(name) > LONGEST:
        raise ValidationError(_("A name has at most %(most)d characters.") % {"most": LONGEST})
    return name
