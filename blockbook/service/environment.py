"""Reads settings from the environment."""

import os
import re
from collections.abc import Callable
from typing import TypeVar

from django.core.exceptions import ImproperlyConfigured

T = TypeVar("T")


def text(name: str, default: str = "") -> str:
    """Takes `$OTHER` from that variable if it is set, and otherwise as it stands.

    django-environ gives the default there, which would drop a key that starts with that sign.
    """
    value = os.environ.get(name, default)
    return os.environ.get(value[1:], value) if value.startswith("$") else value


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def secret(name: str) -> str:
    """Refuses the name of a variable that is not set, which would be a key that anybody knows."""
    if re.fullmatch(r"\$[A-Z][A-Z0-9_]*", value := text(name)):
        raise ImproperlyConfigured(f"{name} names a variable that is not set")
    return value


def address(name: str, parse: Callable[[str], T]) -> T:
    """A parser's own error may quote a piece of the password, so it is not passed on."""
    try:
        return parse(text(name))
    except (ValueError, KeyError):
        hint = "In a password, write # as %23, / as %2F, ? as %3F and @ as %40."
        raise ImproperlyConfigured(f"{name} cannot be read as a URL. {hint}") from None
