"""Simulates what is inside a closed track, and says what a robot does about it."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.journal.state import snapshot_of
from blockbook.traffic.reports import Report, last_movement, report_of
from blockbook.training import mishaps
from blockbook.training.simulated_trains import Trains
from interlock import Section
from interlock.engine.meanings import operations_meaning
from interlock.model.fields import TRAIN
from interlock.model.layout import SINGLE
from interlock.model.rulebook import Meaning, Step
from interlock.model.state import Closure, ClosureStage, Movement
from interlock.post.closures.movements import ADMIT, REPORT_OUT
from interlock.post.closures.stages import AGREE_CLOSING, REOPEN_TRACK
from interlock.section.closed_tracks import ABSENT_POST, COMES_BACK, FAILED, SHUNT

SHUNTING = timedelta(minutes=5)
WORKING = timedelta(minutes=20)
"""A works train works for this long, and an unused closure lasts this long, if no end is given."""

WayOut = tuple[str, datetime, timedelta]
"""A movement comes out at this post, counting from this time, after this long."""


def request_for(
    step: Step[Any], post: str, section: Section, track: str, **fields: Any
) -> dict[str, Any]:
    towards = {} if track == SINGLE else {"towards": track}
    return {"op": step.op, "post": post, "section": section.id, **towards, **fields}


def is_on_track(entry: Entry, section: Section, track: str) -> bool:
    towards = entry.record.operation.fields.get("towards", "")
    return entry.section == section.id and section.track_towards(towards) == track


def on_track(entries: QuerySet[Entry], section: Section, track: str) -> Iterator[Entry]:
    """Yield the steps of a closure that concern this track, the latest first."""
    for entry in entries.filter(section=section.id).order_by("-seq").iterator(chunk_size=10):
        if is_on_track(entry, section, track):
            yield entry


class ClosedTrack:
    """One closure at one moment. `robots` are the posts that a robot is working."""

    def __init__(
        self, trains: Trains, section: Section, closure: Closure, robots: Collection[str]
    ) -> None:
        self.line, self.trains, self.robots = trains.line, trains, robots
        self.section, self.closure = section, closure

    def _latest(self, *ops: str, after: int = 0) -> Entry | None:
        entries = self.line.entries.filter(op__in=ops, outcome=ACCEPTED, seq__gt=after)
        return next(on_track(entries, self.section, self.closure.track), None)

    @cached_property
    def agreed(self) -> Entry:
        entry = self._latest(AGREE_CLOSING.op)
        assert entry is not None
        return entry

    @cached_property
    def last_admitted(self) -> Report | None:
        entry = self._latest(*operations_meaning(Meaning.ADMITS), after=self.agreed.seq)
        return report_of(self.line, entry) if entry else None

    @cached_property
    def has_a_failed_train(self) -> bool:
        """A train that the instructor has failed needs help whatever purpose was given."""
        if self.closure.purpose in (FAILED, COMES_BACK):
            return self.closure.purpose == FAILED
        mishaps.current(self.line)
        return self.line.mishaps.filter(noticed_seq=self.agreed.seq).exists()

    def _end(self, post: str) -> str:
        return post if post in self.section.ends else self.closure.in_charge

    def _work(self, since: datetime) -> timedelta:
        return max(self.closure.until - since, timedelta()) if self.closure.until else WORKING

    def _way_out(self, movement: Movement, last: Report | None) -> WayOut | None:
        """A stranded train is taken to stand halfway, and to be moved at half speed."""
        purpose, run = self.closure.purpose, self.trains.end_to_end(self.section)
        closed, home = self.agreed.record.operation.now, self._end(movement.came_from)
        if self.has_a_failed_train:
            help_sent = self.last_admitted
            return (self._end(help_sent.post), help_sent.entered_at, 2 * run) if help_sent else None
        if not (last and last.meaning is Meaning.ADMITS):
            return (home if purpose == COMES_BACK else movement.towards), closed, run
        since, through = last.entered_at, self.trains.on_sight(self.section)
        if purpose in (SHUNT, COMES_BACK):
            return home, since, SHUNTING if purpose == SHUNT else 2 * run
        if purpose == ABSENT_POST or self.trains.runs_to(self.section, movement):
            return movement.towards, since, through
        if home in self.robots:
            return home, since, self._work(since)
        # The person who sent it has not reported it back, so it has gone on.
        return movement.towards, since, self._work(since) + through

    def _is_at(self, post: str, movement: Movement) -> bool:
        last = last_movement(self.line, self.section.id, movement.train)
        if last and last.meaning is Meaning.DIVIDES:
            # Its wagons are still out there, until the station master has resumed traffic.
            stop = snapshot_of(self.line).state.sections[self.section.id].stop
            return stop is None and post == self._end(last.post)
        way = self._way_out(movement, last)
        return way is not None and way[0] == post and not self.trains.within(*way[1:])

    def _is_over(self) -> bool:
        closed = self.agreed.record.operation.now
        if self.closure.used and not self.closure.until:
            return True
        return not self.trains.within(closed, self._work(closed))

    def requests(self, post: str) -> Iterator[dict[str, Any]]:
        """Yield what the robot at this post would do. A robot in charge sees the closure out."""
        closure, place = self.closure, (post, self.section, self.closure.track)
        if closure.stage is not ClosureStage.CLOSED or post not in self.section.ends:
            return
        for movement in closure.movements:
            if self._is_at(post, movement):
                yield request_for(REPORT_OUT, *place, train=movement.train, complete=True)
        if post != closure.in_charge:
            return
        if not closure.movements and self._is_over():
            yield request_for(REOPEN_TRACK, *place)
        elif closure.movements and not closure.admitted and self.has_a_failed_train:
            # The rules refuse a number that is taken, so there is a second to try.
            for prefix in ("HELP", "HELP2"):
                number = f"{prefix} {closure.movements[0].train}"[: TRAIN.longest].strip()
                yield request_for(ADMIT, *place, train=number, warned=True)
