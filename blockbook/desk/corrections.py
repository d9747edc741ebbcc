"""The pencil's dialog. It asks what is wrong with an entry, and leads to the step that helps."""

import json
from dataclasses import dataclass
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.journal.state import snapshot_of
from blockbook.lines.models import Line
from blockbook.people.access import Visit
from blockbook.traffic.runs import OPEN, Traffic
from interlock.engine.meanings import cite
from interlock.model.clock import time_of_day
from interlock.model.fields import TRAIN
from interlock.model.rulebook import Meaning
from interlock.post.remarks import CORRECTION, helping_steps
from interlock.section.stops import STOP_TRAFFIC

LONGEST_PASSAGE = 1000
"""No train stays in a section for more entries than this."""


@dataclass(frozen=True)
class Way:
    label: str
    steps: str
    danger: bool = False


def _way(label: str, op: str, danger: bool = False, **fields: Any) -> Way:
    return Way(label, json.dumps([{"op": op, **fields}]), danger)


def _present_number(line: Line, entry: Entry) -> str:
    """Return the number that the entry's train has now, or nothing if it has left the record.

    The steps that help name a train, and must never fall on the next one.
    """
    since = line.entries.filter(seq__gte=entry.seq, section=entry.section, outcome=ACCEPTED)
    traffic = Traffic(line, since.order_by("seq")[:LONGEST_PASSAGE])
    passages = (each for each in traffic.all_passages if entry.seq in each.seqs)
    return next((each.train for each in passages if each.outcome in OPEN), "")


def choice(visit: Visit, post: str, seq: Any) -> dict[str, Any]:
    """Return the context of templates/desk/correction.html."""
    line = visit.line
    exists = type(seq) is int and 0 < seq <= line.seq
    entry = line.entries.filter(seq=seq, outcome=ACCEPTED).first() if exists else None
    if entry is None:
        raise Http404
    cited = cite(line.layout_at(entry.seq), entry.record.event, accepted=True)
    state, section = snapshot_of(line).state, entry.section
    if cited.took_off and section in line.layout.sections:
        label = _("The train is not out: stop traffic")
        ways = [_way(label, CORRECTION.op, danger=True, entry=entry.seq, untrue=True)]
    else:
        train = _present_number(line, entry)
        ways = [
            _way(
                _(step.label),
                step.op,
                danger=step is STOP_TRAFFIC,
                **({"train": train or entry.train} if TRAIN in step.fields else {}),
            )
            for step in helping_steps(line.layout, section, cited)
            if train or step is STOP_TRAFFIC or step.means in (None, Meaning.OFFERS)
            if visit.rights.may(line.layout, state, step.op, post, section)
        ]
    return {
        "entry": entry,
        "time": time_of_day(cited.time, line.layout.zone),
        "in_words": _way(_("Correct the words"), CORRECTION.op, entry=entry.seq, untrue=False),
        "ways": ways,
    }
