"""Adds, replaces or cancels one train, without undoing what somebody else has just changed."""

from collections.abc import Sequence
from datetime import date
from hashlib import sha256
from itertools import islice

import msgspec

from blockbook.journal.locks import locked
from blockbook.lines.models import Line
from blockbook.timetables import plan
from blockbook.timetables.conflicts import conflicts
from blockbook.timetables.plan import Train
from blockbook.timetables.readers import limits
from interlock import Layout, Malformed, Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_WARNINGS = 5
_CONFLICTS_SEARCHED = 20_000


class Outdated(Exception):
    """The train is no longer as it was when the page was opened."""


def version_of(train: Train | None) -> str:
    return sha256(msgspec.json.encode(train)).hexdigest()[:16] if train else ""


def numbered(trains: Sequence[Train], number: str) -> Train | None:
    return next((train for train in trains if train.number == number), None)


def change(line: Line, day: date, number: str, seen: str, new: Train | None) -> None:
    """Puts `new` in place of the version `seen` of a train. Raises `Outdated` or `Malformed`."""
    with locked(line.pk) as line:
        trains = plan.planned(line, day)
        if version_of(old := numbered(trains, number)) != seen:
            raise Outdated
        trains = [train for train in trains if train is not old]
        if new:
            if any(train.number.upper() == new.number for train in trains):
                cause = _("This day already has a train {train}.")
                raise Malformed("number", say(cause, train=new.number))
            trains.append(new)
            limits.at_most(len(trains), limits.TRAINS, _("A day may have at most {most} trains."))
            calls = sum(len(train.calls) for train in trains)
            limits.at_most(calls, limits.CALLS, _("A day may have at most {most} calls."))
        source = line.timetables.filter(day=day).values_list("source", flat=True).first()
        plan.store(line, day, trains, source or "")


def warnings_about(layout: Layout, trains: Sequence[Train], number: str) -> list[Phrase]:
    on_the_line = [t for t in trains if all(call.post in layout.places for call in t.calls)]
    found = islice(conflicts(layout, on_the_line), _CONFLICTS_SEARCHED)
    its_own = (w for w in found if number in map(w.values.get, ("train", "first", "second")))
    return list(islice(its_own, MOST_WARNINGS))
