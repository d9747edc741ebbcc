"""Keeps secrets out of the log. It searches the formatted text, so tracebacks are covered too."""

import logging
import os
import re
import sys
import threading
import traceback
from collections.abc import Iterator
from types import TracebackType
from urllib.parse import unquote

HIDDEN = "[hidden]"
SHORTEST = 4
"""Hiding anything shorter would blot out ordinary words, and so give it away."""

_KEYS = ("BLOCKBOOK_SECRET_KEY", "BLOCKBOOK_SIGNING_KEY", "PGPASSWORD")
_ADDRESSES = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL")
_SECRET_FIELD = re.compile("password|secret|token|code|url")
# Each pattern's first group is kept, and the rest of the match is hidden.
_SHAPES = [
    re.compile(shape)
    for shape in (
        r"(://)[^\s/]*(?=@)",
        # A webhook's address is often its own password.
        r"(https?://[^\s/?]+[/?])[^\s\"]+",
        r"(/(?:welcome|join)/\d+/)[\w-]+",
        r"(/join/)[\w-]{8,}",  # a meeting's join code
        r"\b(bb_|whsec_)[\w+/=-]{20,}",
        r"(?i)\b(bearer\s+)[\w+/=.-]{16,}",
        r"()\b[0-9a-f]{5}(?:-[0-9a-f]{5}){3}\b",  # the set-up code
        r"(?i)((?:password\d?|secret|sessionid)['\"]?(?:=|['\"]: ))(?:'[^']*'|\"[^\"]*\"|[^\s&;]+)",
        r"(Failing row contains ).*",  # PostgreSQL quotes every column
    )
]


def _of_the_installation() -> Iterator[str]:
    """Reads the environment, because the settings may be what has failed to load."""
    yield from (os.environ.get(name, "") for name in _KEYS)
    for name in _ADDRESSES:
        if found := re.search(r"://[^:]*:(.*)@", os.environ.get(name, "")):
            # A parser cuts a badly quoted password at these signs, and complains of the piece.
            yield from (found[1], unquote(found[1]), re.split(r"[/?#]", found[1])[0])


def _of_the_request(request: object) -> Iterator[str]:
    yield from getattr(request, "COOKIES", {}).values()
    # Only a form that is already parsed is used, because parsing it here could fail again.
    for name, value in getattr(request, "_post", {}).items():
        if _SECRET_FIELD.search(name):
            yield value


def without_secrets(text: str, request: object = None) -> str:
    known = {*_of_the_installation(), *_of_the_request(request)}
    for secret in sorted(known, key=len, reverse=True):
        if len(secret) >= SHORTEST:
            text = text.replace(secret, HIDDEN)
    for shape in _SHAPES:
        text = shape.sub(rf"\1{HIDDEN}", text)
    return text


class RedactingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record), getattr(record, "request", None))


def _report(
    kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
) -> None:
    if kind is not SystemExit:
        sys.stderr.write(without_secrets("".join(traceback.format_exception(kind, error, trace))))


def redact_uncaught_errors() -> None:
    """Redacts the errors that Python prints directly, since standard error is kept as a log."""
    sys.excepthook = _report
    threading.excepthook = lambda it: _report(it.exc_type, it.exc_value, it.exc_traceback)
