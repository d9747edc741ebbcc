"""Decodes text files in UTF-8, UTF-16 or UTF-32."""

import codecs

from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # UTF-16 without a BOM is recognised by the zero byte in each Latin letter.
    if b"\0" in raw[:2]:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def decode(raw: bytes) -> str:
    """Decode and normalise line ends. Code pages are not guessed, as that could corrupt names."""
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError as error:
        cause = _("Line {line} is not in UTF-8. Save the file again, choosing UTF-8 as encoding.")
        raise Malformed("", say(cause, line=raw.count(b"\n", 0, error.start) + 1)) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
