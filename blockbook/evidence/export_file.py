"""Exports the whole journal as JSON Lines, closed by a checkpoint."""

from collections.abc import Callable, Iterator

from django.db import connection

from blockbook.evidence.checkpoint import EXPORT, Checkpoint
from blockbook.lines.models import Line

CHUNK = 1000


def export(line: Line, progress: Callable[[int], object] = lambda seq: None) -> Iterator[str]:
    """Yields chunks of whole lines, up to the head that `line` had when it was read."""
    # Signing comes first, so that trouble with the key gives an error and not a truncated file.
    closing = Checkpoint.signed(line.pk, line.seq, line.head, EXPORT)
    return _runs(line, closing, progress)


def _runs(line: Line, closing: Checkpoint, progress: Callable[[int], object]) -> Iterator[str]:
    for first in range(0, closing.seq + 1, CHUNK):
        last = min(first + CHUNK - 1, closing.seq)
        rows = line.entries.filter(seq__range=(first, last)).order_by("seq")
        # The stored text goes out as it is, so an export shows damage and never mends it.
        run = "".join(
            f'{{"hash":"{hash}",{body[1:]}\n' for hash, body in rows.values_list("hash", "body")
        )
        if connection.vendor == "postgresql" and not connection.in_atomic_block:
            connection.close()  # A slow client must not hold a pooled connection.
        yield run
        progress(last)
    yield closing.text()
