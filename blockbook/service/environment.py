"""Reads settings from the environment."""

import os


def text(name: str, default: str = "") -> str:
    """Takes `$OTHER` from that variable if it is set, and otherwise as it stands.

    django-environ gives the default there, which would drop a key that starts with that sign.
    """
    value = os.environ.get(name, default)
    return os.environ.get(value[1:], value) if value.startswith("$") else value


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()
