"""Finding rows of the register, for the page and the API alike."""

from collections.abc import Iterable

import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from blockbook.faults.models import Fault, State
from blockbook.journal.models import Entry
from blockbook.lines.models import Line

AT_ONCE = 10_000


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
    """The rows, with all the entries that they point at fetched together."""
    faults = list(faults)
    seqs = [seq for f in faults for seq in (f.opened_seq, *f.step_seqs, f.closed_seq) if seq]
    entries: dict[int, Entry] = {}
    # In runs, because a database takes only so many values in one query.
    for start in range(0, len(seqs), AT_ONCE):
        run = line.entries.filter(seq__in=seqs[start : start + AT_ONCE])
        entries |= {entry.seq: entry for entry in run}
    for fault in faults:
        fault.entries = entries
    return faults
