"""Parses JSON from outside, and rejects any that two parsers could read differently."""

import json
from typing import Any

from django.utils.translation import gettext as _


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # Readers differ on which of two values they take, and only one would have been checked.
    content = dict(pairs)
    if len(content) != len(pairs):
        raise ValueError(_("a key occurs twice"))
    return content


_decode = json.JSONDecoder(object_pairs_hook=_without_repeats).decode


def parsed(text: str) -> dict[str, Any]:
    """Raises `ValueError` unless the text is one JSON object with only one reading."""
    try:
        content = _decode(text)
    except RecursionError:
        raise ValueError(_("it is nested too deeply")) from None
    except json.JSONDecodeError as error:
        raise ValueError(_("bad JSON at character %(at)d") % {"at": error.pos + 1}) from None
    if not isinstance(content, dict):
        raise ValueError(_("it is not a JSON object"))
    return content
