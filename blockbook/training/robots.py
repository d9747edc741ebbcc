"""Robots take the steps that the rules say are due, when the timetable has a train for them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import Stale, announcing_once, enter
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training import mishaps
from blockbook.training.closed_tracks import ClosedTrack, request_for
from blockbook.training.failed_trains import ROBOT
from blockbook.training.making_way import WayToClose
from blockbook.training.models import Mishap, Robot
from blockbook.training.robot_posts import robots_on
from blockbook.training.simulated_trains import Trains
from interlock import (
    Actor,
    Due,
    Event,
    LineState,
    Malformed,
    Role,
    Section,
    Turn,
    decide,
    read_operation,
    roles_for,
    steps_due,
)
from interlock.engine.catalogue import declaration_for, system_of
from interlock.model.fields import TRAIN
from interlock.model.layout import SINGLE
from interlock.model.rulebook import Meaning
from interlock.post.closures.movements import ADMIT, REPORT_OUT
from interlock.post.closures.stages import CLOSE_TRACK, REOPEN_TRACK
from interlock.post.orders import ISSUE_ORDER, WITHDRAW_ORDER
from interlock.section.closed_tracks import FAILED

SHOWING = Mishap.Stage.SHOWING
TIMED_STEPS = (ADMIT.op, REPORT_OUT.op, REOPEN_TRACK.op)
"""`ClosedTrack` says when these are taken, whatever the desk suggests."""
ORDERS = (ISSUE_ORDER.op, WITHDRAW_ORDER.op)
"""At a station a robot gives these as the station master. It does nothing else in that role."""
LEFT_TO_PEOPLE = timedelta(minutes=5)
"""With robots at both ends, a person has this long to take over and deal with a failed train."""
MOST_ROUNDS = 200
"""This bounds one run, so that one line cannot keep the others waiting."""


def _roles(op: str) -> frozenset[Role]:
    return frozenset({Role.SIGNALLER, Role.SUPERVISOR} if op in ORDERS else {Role.SIGNALLER})


class RobotRun:
    """Takes every robot step that is due on one line at one moment of its clock."""

    def __init__(self, line: Line, at: datetime | None = None) -> None:
        self.line, self.at = line, at
        self.trains = Trains(line, at or line_clock(line))

    @cached_property
    def robots(self) -> list[Robot]:
        return list(robots_on(self.line).values())

    def _train_for(self, robot: Robot, section: Section, state: LineState, due: Due) -> str | None:
        """Return the step's train, "" if it needs none, or None if it must not be taken now."""
        step, train = declaration_for(self.line.layout, due.op, section.id), due.train
        if Role.SIGNALLER not in step.roles or step.op in TIMED_STEPS:
            return None
        way = WayToClose(self.trains, section, state)
        if due.turn not in (Turn.DUE, Turn.OPEN):
            # An offer may have been left waiting by whoever worked the post before. A train that
            # has failed must be on record before its track can be closed.
            failed = step.means is Meaning.ENTERS and any(m.train == train for m in way.stranded)
            wanted = step.means is Meaning.ACCEPTS or failed or way.is_made_by(step, due)
            return train if wanted else None
        if not train and (due.turn is Turn.OPEN or TRAIN in step.fields):
            starts = robot.duty == Robot.Duty.TIMETABLE and robot.post in section.ends
            if not (starts and (train := self.trains.ready(robot.post, section.id))):
                return None
        if way.is_barred_by(step, due):
            return None
        if step.movement:
            system = system_of(self.line.layout, section.id)
            on_record = system.on_record(section, state.sections[section.id])
            presumed = step.means is Meaning.LEAVES and system.omits(section, Meaning.ENTERS)
            inside = presumed or any(each.train == train for each in on_record)
            if not self.trains.is_at(robot.post, section.id, train, inside=inside):
                return None
            moves_on = inside and step.means is not Meaning.ENTERS
            if moves_on and any(each.train == train for each in way.stranded):
                return None
        return train

    def _closure_requests(
        self, robot: Robot, section: Section, state: LineState
    ) -> Iterator[dict[str, Any]]:
        at_work = [each.post for each in self.robots if not state.posts[each.post].on_duty]
        for closure in state.sections[section.id].closures:
            yield from ClosedTrack(self.trains, section, closure, at_work).requests(robot.post)
        if not all(end in at_work for end in section.ends):
            return
        inside = system_of(self.line.layout, section.id).inside(section, state.sections[section.id])
        sent = [each.train for each in inside if each.came_from == robot.post]
        for each in WayToClose(self.trains, section, state).stranded if sent else ():
            waits = each.shown_at and self.trains.within(each.shown_at, LEFT_TO_PEOPLE)
            if each.train in sent and not waits:
                yield request_for(CLOSE_TRACK, robot.post, section, each.track, purpose=FAILED)

    def _requests(
        self, robot: Robot, section: Section, state: LineState
    ) -> Iterator[dict[str, Any]]:
        yield from self._closure_requests(robot, section, state)
        for due in steps_due(self.line.layout, state, section.id):
            if (
                due.post == robot.post
                and (train := self._train_for(robot, section, state, due)) is not None
            ):
                yield {
                    "op": due.op,
                    "post": due.post,
                    "section": section.id,
                    "train": train,
                    **due.fields,
                }

    def _would_be_accepted(self, request: dict[str, Any], state: LineState) -> bool:
        try:
            operation = read_operation(self.line.layout, request, self.trains.now)
        except Malformed:
            return False
        if _roles(operation.op).isdisjoint(roles_for(self.line.layout, state, operation)):
            return False
        return isinstance(decide(self.line.layout, state, operation), Event)

    def _ends_staged_fault(self, request: dict[str, Any]) -> bool:
        """Tell whether the step would end a staged fault before the trainee has noticed it."""
        staged = [kind for kind, each in mishaps.TABLE.items() if each.ended_by == request["op"]]
        return bool(staged) and any(
            each.kind in staged and (each.section, each.stage) == (request["section"], SHOWING)
            for each in mishaps.current(self.line)
        )

    def _take_a_step(self, robot: Robot, section: Section) -> bool:
        snapshot = snapshot_of(self.line)
        state = snapshot.state
        if snapshot.seq != self.line.seq:
            raise Stale
        if state.posts[robot.post].on_duty:
            return False
        for request in self._requests(robot, section, state):
            if self._would_be_accepted(request, state) and not self._ends_staged_fault(request):
                actor = Actor(f"{ROBOT}:{robot.post}", "Robot")
                rights = Rights(actor, _roles(request["op"]), frozenset({robot.post}))
                # Pass `seen`, because another process may be running the same robots.
                self.line = enter(
                    self.line.pk, rights, [request], seen=snapshot.seq, at=self.at
                ).line
                moved = declaration_for(self.line.layout, request["op"], section.id).movement
                if moved or self.line.seq != snapshot.seq + 1:
                    self.trains = Trains(self.line, self.at or line_clock(self.line))
                # The entry must not lie in the future, or it would look like a clock set back.
                self.trains.line, self.trains.now = self.line, self.at or line_clock(self.line)
                return True
        return False

    def _in_turn(self, robots: list[Robot], section: Section) -> list[Robot]:
        """The longest wait goes first, or one end could keep a busy single track to itself."""
        if section.track != SINGLE or len(robots) < 2:
            return robots
        return sorted(robots, key=lambda robot: self.trains.waits_since(robot.post, section.id))

    def work(self, after_entering: Callable[[], None] | None = None) -> None:
        for section in self.line.layout.sections.values():
            here, seq = [r for r in self.robots if r.post in section.posts], self.line.seq
            with announcing_once():
                for _round in range(MOST_ROUNDS):
                    in_turn = self._in_turn(here, section)
                    if not any(self._take_a_step(robot, section) for robot in in_turn):
                        break
            if after_entering and self.line.seq != seq:
                after_entering()


def work(
    line: Line, at: datetime | None = None, after_entering: Callable[[], None] | None = None
) -> None:
    """Run the line's robots. `at` overrides the line's clock.

    `after_entering` is called after each section in which they have made entries.
    """
    if line.layout.training and (at or not line.clock_paused):
        # If another writer got in first, the next run tries again.
        with suppress(Stale):
            RobotRun(line, at).work(after_entering)
