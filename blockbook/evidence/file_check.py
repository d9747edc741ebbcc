"""Checks an export one line at a time, without a database."""

import io
import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from django.utils.translation import gettext as _

from blockbook.evidence.checkpoint import EXPORT, Checkpoint
from blockbook.evidence.keys import fingerprint
from blockbook.evidence.strict_json import parsed
from blockbook.evidence.witnesses import Witness
from blockbook.journal.canonical import canonical
from blockbook.journal.record import FORMAT, NO_HASH, digest
from blockbook.journal.verification import Broken

LONGEST_LINE = 16 * 2**20
"""This many characters hold a title page with a 4 MB description and every letter escaped."""


class _Chain:
    def __init__(self, witnesses: list[Witness]) -> None:
        self.line, self.seq, self.head = "", -1, NO_HASH
        self.witnesses: dict[int, list[Witness]] = defaultdict(list)
        for witness in witnesses:
            self.witnesses[witness.checkpoint.seq].append(witness)

    def take(self, content: dict[str, Any]) -> None:
        seq, stated = self.seq + 1, content.pop("hash", None)
        if digest(canonical(content)) != stated:
            raise Broken(seq, _("its content does not match its hash"))
        if content.get("seq") != seq:
            raise Broken(seq, _("it is missing, or out of its place"))
        if content.get("format") != FORMAT:
            raise Broken(seq, _("its format is not one that this release knows"))
        if seq == 0:
            self.line = content.get("line", "")
            for due in self.witnesses.values():
                for witness in due:
                    witness.must_be_of(self.line)
        if content.get("previous") != self.head or content.get("line") != self.line:
            raise Broken(seq, _("it does not follow from the entry before it"))
        self.seq, self.head = seq, stated
        for witness in self.witnesses.pop(seq, ()):
            witness.must_agree(stated)

    def close(self, content: dict[str, Any]) -> Checkpoint:
        try:
            closing = Checkpoint.read(content)
        except ValueError as error:
            cause = _("the checkpoint after it is not valid: %(why)s") % {"why": error}
            raise Broken(max(self.seq, 0), cause) from None
        if closing.seq > self.seq:
            raise Broken(self.seq + 1, _("it is missing, or out of its place"))
        if closing.seq < self.seq:
            raise Broken(closing.seq + 1, _("it lies beyond the closing checkpoint"))
        if (closing.line, closing.head) != (self.line, self.head):
            cause = _("it, or an entry before it, has been rewritten since the export was signed")
            raise Broken(self.seq, cause)
        if closing.reason != EXPORT:
            # Otherwise a file could be cut back to any published checkpoint, and closed with it.
            cause = _("it may be missing: the last line is not the checkpoint of an export")
            raise Broken(self.seq + 1, cause)
        return closing


def _lines(file: io.BufferedReader) -> Iterator[tuple[int, str]]:
    # A byte that cannot be decoded spoils the hash of its own entry, which names the place.
    text = io.TextIOWrapper(file, json.detect_encoding(file.peek(4)[:4]), errors="replace")
    try:
        yield from enumerate(iter(lambda: text.readline(LONGEST_LINE + 1), ""), start=1)
    finally:
        if not file.closed:
            text.detach()


def verify_file(
    file: io.BufferedReader,
    keys: list[str],
    witnesses: list[Witness],
    progress: Callable[[int], object] = lambda seq: None,
) -> Checkpoint:
    """Checks a whole export, and returns its closing checkpoint. Raises `Broken` or `Unusable`."""
    chain, closing = _Chain(witnesses), None
    for number, text in _lines(file):
        try:
            if len(text) > LONGEST_LINE:
                raise ValueError(_("it is over %(most)d characters long") % {"most": LONGEST_LINE})
            if text.isspace():
                continue
            if closing:
                raise Broken(chain.seq + 1, _("it lies beyond the closing checkpoint"))
            content = parsed(text)
            if "checkpoint" in content and "hash" not in content:
                closing = chain.close(content)
            else:
                chain.take(content)
                progress(chain.seq)
        except (ValueError, RecursionError) as error:
            cause = _("line %(number)d of the file cannot be read: %(why)s")
            raise Broken(chain.seq + 1, cause % {"number": number, "why": error}) from None

    if not closing:
        cause = _("the file ends here without its closing checkpoint, so its tail is missing")
        raise Broken(chain.seq + 1, cause)
    if chain.witnesses:
        raise chain.witnesses[max(chain.witnesses)][0].cut_after(chain.seq)
    # A checkpoint vouches for its key too, and so for the entries after its own.
    known = keys or [witness.checkpoint.public_key for witness in witnesses]
    if known and closing.public_key not in known:
        vouched = max((witness.checkpoint.seq for witness in witnesses), default=-1)
        cause = _("it and all after it may be rewritten: the export has another key, %(key)s")
        raise Broken(min(vouched + 1, chain.seq), cause % {"key": fingerprint(closing.public_key)})
    return closing
