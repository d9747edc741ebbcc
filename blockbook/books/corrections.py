"""Finds all corrections of given entries, since a book's row stores only the latest."""

from collections import defaultdict
from collections.abc import Collection

from blockbook.books.models import CorrectionRow
from blockbook.lines.models import Line


class Corrections:
    def __init__(self, line: Line, seqs: Collection[int]) -> None:
        """Load the corrections from the first of `seqs` up to the line's head."""
        self._found: dict[int | None, list[str]] = defaultdict(list)
        made = CorrectionRow.objects.filter(
            line=line, seq__range=(min(seqs, default=line.seq) + 1, line.seq)
        )
        original: dict[int, int] = {}
        for row in made.select_related("entry").order_by("seq"):
            corrected = row.entry.record.operation.fields["entry"]
            # Only the block book has rows for corrections, so a correction of a correction is also
            # listed under the original entry.
            original[row.seq] = original.get(corrected, corrected)
            for seq in {corrected, original[row.seq]}:
                self._found[seq].append(row.entry.wording)

    def of(self, seq: int | None) -> list[str]:
        return self._found.get(seq, [])
