"""A signed statement that a line's entry had a certain hash, and with it all entries before.

This is a released format: docs/journal.md describes it.
"""

import re
from dataclasses import asdict, dataclass, fields, replace
from datetime import UTC, datetime
from typing import Any, Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.evidence.keys import signing_key
from blockbook.journal.canonical import canonical

FORMAT = 1
DAILY, HAND_OVER, EXPORT = "daily", "hand_over", "export"
PURPOSE = "blockbook checkpoint\n"
"""This prefix is signed too, so that no other signed message can pass for a checkpoint."""

# The shapes are strict, because these values are printed on a terminal, and because a second
# spelling of a signature would be an edit that nobody detects.
_SHAPES = {
    "line": r"[-\w]{1,64}",
    "head": r"[0-9a-f]{64}",
    "time": r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+00:00",
    "reason": r"[a-z_]{1,20}",
    "public_key": r"[0-9a-f]{64}",
    "signature": r"[0-9a-f]{128}",
}


@dataclass(frozen=True)
class Checkpoint:
    format: int
    line: str
    seq: int
    head: str
    time: str
    reason: str
    public_key: str
    signature: str

    @classmethod
    def signed(cls, line: str, seq: int, head: str, reason: str) -> Self:
        key = signing_key()
        time = timezone.now().astimezone(UTC).isoformat(timespec="seconds")
        public_key = key.public_key().public_bytes_raw().hex()
        unsigned = cls(FORMAT, line, seq, head, time, reason, public_key, "")
        return replace(unsigned, signature=key.sign(unsigned._message()).hex())

    @classmethod
    def read(cls, document: dict[str, Any]) -> Self:
        """Raises `ValueError` unless it is well formed, and signed by the key that it names."""
        stated = document.get("checkpoint")
        if not isinstance(stated, dict) or set(document) != {"checkpoint", "signature"}:
            raise ValueError(_("it must have “checkpoint” and “signature”, and nothing else"))
        if type(stated.get("format")) is not int or stated["format"] != FORMAT:
            raise ValueError(_("its format is not one that this release knows"))
        if set(stated) != {field.name for field in fields(cls)} - {"signature"}:
            raise ValueError(_("a field has been added or removed"))
        values = stated | {"signature": document["signature"]}
        for name, shape in _SHAPES.items():
            if not isinstance(values[name], str) or not re.fullmatch(shape, values[name]):
                raise ValueError(_("“%(name)s” is malformed") % {"name": name})
        if type(values["seq"]) is not int or not 0 <= values["seq"] < 2**63:
            raise ValueError(_("“%(name)s” is malformed") % {"name": "seq"})
        checkpoint = cls(**values)
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(checkpoint.public_key))
        try:
            key.verify(bytes.fromhex(checkpoint.signature), checkpoint._message())
        except InvalidSignature:
            raise ValueError(_("its signature does not match its content")) from None
        return checkpoint

    def document(self) -> dict[str, Any]:
        stated = asdict(self)
        signature = stated.pop("signature")
        return {"checkpoint": stated, "signature": signature}

    def text(self) -> str:
        return canonical(self.document()) + "\n"

    def _message(self) -> bytes:
        return (PURPOSE + canonical(self.document()["checkpoint"])).encode()

    @property
    def signed_at(self) -> datetime:
        return datetime.fromisoformat(self.time)

    @property
    def file_name(self) -> str:
        return f"{self.line}-{self.seq:09d}-{self.signed_at:%Y%m%dT%H%M%SZ}-{self.reason}.json"
