"""The rules' phrases, in the reader's language."""

from django.utils.translation import gettext

from interlock import Malformed, Phrase


def spoken(phrase: Phrase) -> str:
    return phrase.render(gettext)


def spoken_error(error: Malformed) -> str:
    return f"{error.place}: {spoken(error.cause)}" if error.place else spoken(error.cause)
