"""Queries on the fault register, shared by the page and the API."""

from collections.abc import Iterable

import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from blockbook.faults.models import Fault, State
from blockbook.journal.models import Entry
from blockbook.lines.models import Line

BATCH_SIZE = 10_000


class FaultFilter(filters.FilterSet):
    post = filters.CharFilter(label=_("Post"))
    part = filters.CharFilter(label=_("Part"), method="by_part")
    state = filters.ChoiceFilter(label=_("State"), choices=State.choices, empty_label=_("All"))
    date = filters.DateFilter("day", label=_("Reported on"), input_formats=["%Y-%m-%d"])

    class Meta:
        model = Fault
        fields = ["post", "part", "state", "date", "section"]

    def by_part(self, faults: QuerySet[Fault], name: str, part: str) -> QuerySet[Fault]:
        return faults.filter(part=part.lower())


def with_entries(line: Line, faults: Iterable[Fault]) -> list[Fault]:
    """Return the faults with all their entries prefetched."""
    faults = list(faults)
    seqs = [seq for f in faults for seq in (f.opened_seq, *f.step_seqs, f.closed_seq) if seq]
    entries: dict[int, Entry] = {}
    # Query in batches, because databases limit the number of parameters.
    for start in range(0, len(seqs), BATCH_SIZE):
        batch = line.entries.filter(seq__in=seqs[start : start + BATCH_SIZE])
        entries |= {entry.seq: entry for entry in batch}
    for fault in faults:
        fault.entries = entries
    return faults
