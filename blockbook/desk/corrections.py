"""The pencil's dialog. It asks what is wrong with an entry, and leads to the step that helps."""

import json
from dataclasses import dataclass
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from blockbook.journal.record import ACCEPTED
from blockbook.journal.state import snapshot_of
from blockbook.people.access import Visit
from interlock.engine.catalogue import system_of
from interlock.engine.meanings import cite
from interlock.model.clock import time_of_day
from interlock.model.fields import TRAIN
from interlock.post.remarks import CORRECTION, helping_steps
from interlock.section.stops import STOP_TRAFFIC


@dataclass(frozen=True)
class Way:
    label: str
    steps: str
    danger: bool = False


def _way(label: str, op: str, danger: bool = False, **fields: Any) -> Way:
    return Way(label, json.dumps([{"op": op, **fields}]), danger)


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
        # A train that has been renumbered since is left to the form, which fills in its number.
        known = section in state.sections and entry.train in system_of(
            line.layout, section
        ).numbers(state.sections[section])
        ways = [
            _way(
                _(step.label),
                step.op,
                danger=step is STOP_TRAFFIC,
                **({"train": entry.train} if known and TRAIN in step.fields else {}),
            )
            for step in helping_steps(line.layout, section, cited.meaning)
            if visit.rights.may(line.layout, state, step.op, post, section)
        ]
    return {
        "entry": entry,
        "time": time_of_day(cited.time, line.layout.zone),
        "in_words": _way(_("Correct the words"), CORRECTION.op, entry=entry.seq, untrue=False),
        "ways": ways,
    }
