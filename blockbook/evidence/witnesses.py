"""Reads what a verifier brings from elsewhere: public keys, and checkpoints kept earlier."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from blockbook.evidence.checkpoint import Checkpoint
from blockbook.evidence.keys import fingerprint
from blockbook.evidence.strict_json import parsed
from blockbook.journal.verification import Broken
from blockbook.text.textfiles import decode
from interlock import Malformed

MOST_MEGABYTES = 2
_KEY = re.compile(r"[0-9a-fA-F]{64}")


class Unusable(Exception):
    """A key or a checkpoint that nothing can be checked against."""

    def __init__(self, source: object, cause: object) -> None:
        super().__init__(f"{source}: {cause}")


@dataclass(frozen=True)
class Witness:
    source: str
    checkpoint: Checkpoint

    def must_be_of(self, line: str) -> None:
        if self.checkpoint.line != line:
            cause = _("this checkpoint is of another line, “%(line)s”")
            raise Unusable(self.source, cause % {"line": self.checkpoint.line})

    def must_be_signed_by(self, keys: list[str]) -> None:
        if keys and self.checkpoint.public_key not in keys:
            cause = _("this checkpoint is signed with another key, %(key)s")
            raise Unusable(self.source, cause % {"key": fingerprint(self.checkpoint.public_key)})

    def must_agree(self, head: str) -> None:
        if head != self.checkpoint.head:
            cause = _("it, or an entry before it, has been rewritten since checkpoint %(source)s")
            raise Broken(self.checkpoint.seq, cause % {"source": self.source})

    def cut_after(self, seq: int) -> Broken:
        cause = _("it is missing: checkpoint %(source)s shows that there were entries up to %(to)d")
        return Broken(seq + 1, cause % {"source": self.source, "to": self.checkpoint.seq})


def _text(path: Path) -> str:
    most = MOST_MEGABYTES * 2**20
    try:
        with path.open("rb") as file:
            raw = file.read(most + 1)
        if len(raw) > most:
            cause = _("a key or checkpoint file is at most %(size)d MB")
            raise Unusable(path, cause % {"size": MOST_MEGABYTES})
        return decode(raw)
    except OSError as error:
        raise Unusable(path, error.strerror) from None
    except Malformed:
        raise Unusable(path, _("it is not text in UTF-8 or UTF-16")) from None


def public_key(key_or_file: str) -> str:
    text = key_or_file.strip()
    # Unlike Path's, these tests do not raise for a name that is too long.
    if not _KEY.fullmatch(text) and os.path.exists(key_or_file):  # noqa: PTH110
        text = _text(Path(key_or_file)).strip()
    if not _KEY.fullmatch(text):
        cause = _("a public key is 64 hexadecimal digits, or a file that holds only those")
        raise Unusable(key_or_file, cause)
    return text.lower()


def witnesses_in(source: str, text: str) -> list[Witness]:
    """Parses one checkpoint, or a page of them as the API lists them."""
    try:
        content = parsed(text)
        rows = content.get("results", [content])
        if not (isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows)):
            raise ValueError(_("it lists no checkpoints"))
        for row in rows:
            row.pop("id", None)
        return [Witness(source, Checkpoint.read(row)) for row in rows]
    except ValueError as error:
        raise Unusable(source, _("not a valid checkpoint: %(why)s") % {"why": error}) from None


def witnesses_from(path: Path) -> list[Witness]:
    """Reads the checkpoints in a file, or in all the `.json` files of a folder."""
    files = sorted(path.glob("*.json")) if os.path.isdir(path) else [path]  # noqa: PTH112
    if not files:
        raise Unusable(path, _("this folder has no .json files"))
    return [witness for file in files for witness in witnesses_in(str(file), _text(file))]
