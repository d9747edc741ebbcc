from contextlib import suppress

from blockbook.background.jobs import for_each, job
from blockbook.inquiry import past
from blockbook.lines.models import Line

MOST_IN_A_RUN = 20_000
"""A run replays this many entries of a line at most, because watchdogs may need its thread."""


@job("blockbook.inquiry.chores.keep_states", every=60)
def keep_states() -> None:
    for_each(Line.objects.filter(seq__gte=past.EVERY), "Keeping past states", _keep_states_of)


def _keep_states_of(line: Line) -> None:
    with suppress(past.NotYet):
        past.stood_at(line, line.seq - line.seq % past.EVERY, MOST_IN_A_RUN)
