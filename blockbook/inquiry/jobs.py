import logging
from contextlib import suppress

from blockbook.background.jobs import job
from blockbook.inquiry import past
from blockbook.journal.verification import Broken
from blockbook.lines.models import Line

log = logging.getLogger(__name__)

MOST_IN_A_RUN = 20_000
"""For each line. Watchdogs may be waiting for the same thread."""


@job("blockbook.inquiry.chores.keep_states", every=60)
def keep_states() -> None:
    for line in Line.objects.filter(seq__gte=past.EVERY):
        try:
            with suppress(past.NotYet):
                past.stood_at(line, line.seq - line.seq % past.EVERY, MOST_IN_A_RUN)
        except Broken as error:
            log.error("The journal of %s cannot be replayed: %s", line.pk, error)
