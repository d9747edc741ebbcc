"""Keeps the robots' trains out of the way of somebody who needs to close a track."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from blockbook.db.prepared import prepared
from blockbook.journal.models import Entries, Entry
from blockbook.lines.models import Line
from blockbook.training import mishaps
from blockbook.training.closed_tracks import is_on_track
from blockbook.training.models import Mishap
from blockbook.training.simulated_trains import Trains
from interlock import Due, Event, LineState, Section, Turn, decide, evolve
from interlock.engine.catalogue import system_of
from interlock.engine.turns import trial
from interlock.model.rulebook import Grant, Meaning, Step
from interlock.post.closures.stages import CLOSE_TRACK

PATIENCE = timedelta(minutes=5)
"""After a refused proposal, robots hold back for this long beyond one train's running time."""
RECENT_ENTRIES = 500
"""Only so many entries are searched for a refused proposal."""


@prepared
def _proposals(line_id: str, since: int) -> Entries:
    return Entry.objects.filter(line=line_id, seq__gt=since, op=CLOSE_TRACK.op).order_by("-seq")


def recent_proposals(line: Line) -> list[Entry]:
    """List the latest tries to close a track, refused or not, the last one first."""
    return _proposals(line.pk, max(line.seq - RECENT_ENTRIES, line.rewound_at))


def is_wanted(line: Line, trains: Trains, section: Section, track: str) -> bool:
    """Tell whether somebody has just tried to close the track, and found a train in the way."""
    last = next((e for e in recent_proposals(line) if is_on_track(e, section, track)), None)
    if not (last and last.record.refused and last.record.refused.code == "authority_unused"):
        return False
    return trains.within(last.record.operation.now, trains.end_to_end(section) + PATIENCE)


class WayToClose:
    """Judges a robot's steps in one section by what they do to a closure that is wanted."""

    def __init__(self, trains: Trains, section: Section, state: LineState) -> None:
        self.line, self.trains, self.section, self.state = trains.line, trains, section, state
        self.system = system_of(self.line.layout, section.id)

    @cached_property
    def stranded(self) -> list[Mishap]:
        return mishaps.stranded(mishaps.current(self.line), self.section.id)

    def _is_needed(self, track: str) -> bool:
        failed = any(each.track == track for each in self.stranded)
        return failed or is_wanted(self.line, self.trains, self.section, track)

    def _more_obstacles(self, due: Due) -> int:
        """Count how many more obstacles to closing the track there would be after the step."""
        layout, section = self.line.layout, self.section
        event = decide(layout, self.state, trial(section.id, due))
        if not isinstance(event, Event):
            return 0
        before, after = (
            [*self.system.before_closing(layout, section, each.sections[section.id], due.track)]
            for each in (self.state, evolve(layout, self.state, event))
        )
        return len(after) - len(before)

    def is_barred_by(self, step: Step[Any], due: Due) -> bool:
        """Tell whether the step starts a new train, or clears a signal that would be in the way."""
        starts = due.turn is Turn.OPEN and not due.train
        clears = step.gives is Grant.SIGNAL and self.system.one_signal
        return (starts or (clears and self._more_obstacles(due) > 0)) and self._is_needed(due.track)

    def is_made_by(self, step: Step[Any], due: Due) -> bool:
        """Tell whether the step takes back an unanswered offer, or a signal of a series."""
        state = self.state.sections[self.section.id]
        if step.means is Meaning.CANCELS:
            places = self.system.describe(self.section, state)["tracks"][due.track]["places"]
            helps = any(place["standing"] == "offered" for place in places)
        elif self.system.one_signal and not step.means:
            signals = self.system.authorities(self.section, state)
            clear = any((each.post, each.track) == (due.post, due.track) for each in signals)
            helps = clear and self._more_obstacles(due) < 0
        else:
            return False
        return helps and self._is_needed(due.track)
