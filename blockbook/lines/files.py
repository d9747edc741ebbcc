import json
import tomllib
from typing import Any

from blockbook.text import textfiles
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

LARGEST = 1024 * 1024


def read_description(raw: bytes) -> dict[str, Any]:
    if len(raw) > LARGEST:
        raise Malformed("", say(_("A line's description may be at most 1 MB.")))
    text = textfiles.decode(raw)
    is_json = text.lstrip().startswith("{")
    try:
        description: dict[str, Any] = json.loads(text) if is_json else tomllib.loads(text)
    except RecursionError:
        raise Malformed("", say(_("This is nested too deeply."))) from None
    except ValueError as error:
        cause = _("This is not valid {format}: {cause}")
        raise Malformed(
            "", say(cause, format="JSON" if is_json else "TOML", cause=str(error))
        ) from None
    return description
