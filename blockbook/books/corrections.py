"""Every correction of some entries. A book's row only points at the latest."""

from collections import defaultdict
from collections.abc import Collection

from blockbook.books.models import CorrectionRow
from blockbook.lines.models import Line


class Corrections:
    def __init__(self, line: Line, seqs: Collection[int]) -> None:
        """Reads those made since the first of `seqs`, up to the line's head."""
        self._found: dict[int | None, list[str]] = defaultdict(list)
        made = CorrectionRow.objects.filter(
            line=line, seq__range=(min(seqs, default=line.seq) + 1, line.seq)
        )
        first_slip: dict[int, int] = {}
        for row in made.select_related("entry").order_by("seq"):
            slip = row.entry.record.operation.fields["entry"]
            # Only the block book has a row for a correction, so the correction of one must also
            # stand under the entry that it all began with.
            first_slip[row.seq] = first_slip.get(slip, slip)
            for seq in {slip, first_slip[row.seq]}:
                self._found[seq].append(row.entry.wording)

    def of(self, seq: int | None) -> list[str]:
        return self._found.get(seq, [])
