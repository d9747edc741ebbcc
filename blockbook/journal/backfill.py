"""A projection that comes with a new release starts from the journals that are already there."""

from collections.abc import Iterable

from django.db.migrations import Migration

from blockbook.journal.locks import locked
from blockbook.journal.projection import PROJECTIONS
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line


def catch_up(plan: Iterable[tuple[Migration, bool]]) -> None:
    """Fill the projections whose tables these migrations made. Else `verify` would miss rows."""
    new = {step.app_label for step, backwards in plan if step.initial and not backwards}
    for kind in PROJECTIONS:
        if kind.__module__.split(".")[-2] not in new:
            continue
        for line_id in list(Line.objects.values_list("pk", flat=True)):
            with locked(line_id) as line:
                projection = kind(line)
                projection.clear()
                for chunk in line.entries.filter(outcome=ACCEPTED).in_chunks():
                    projection.add(chunk)
