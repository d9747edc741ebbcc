"""Collects the template data for one post's desk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from blockbook.alerts.kinds import RESOLVED_BY
from blockbook.alerts.models import Alert, open_alerts_on
from blockbook.books.closings import Closing, recent_closing
from blockbook.books.last_rows import last_rows
from blockbook.books.line_runs import present_run
from blockbook.books.presenters import RuledRow
from blockbook.desk import reminders
from blockbook.desk.book_marks import BookMarks
from blockbook.desk.buttons import Button, Lane, button_for
from blockbook.desk.frame import Frame
from blockbook.diagram import section_drawing
from blockbook.journal.models import Entry, entries_among
from blockbook.journal.state import Snapshot, section_key
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from blockbook.text.wording import spoken
from blockbook.timetables.board import Board, Row
from blockbook.timetables.progress import Progress
from blockbook.training.making_way import recent_proposals
from blockbook.training.models import Mishap
from blockbook.training.robot_posts import robot_duties
from interlock import (
    Actor,
    Due,
    Event,
    Layout,
    Post,
    Role,
    Section,
    Turn,
    decide,
    describe_section,
    roles_for,
    steps_due,
)
from interlock.engine.catalogue import POST_STEPS, SECTION_STEPS, declaration_for, system_of
from interlock.engine.meanings import operations_meaning
from interlock.engine.situations import SITUATIONS, situation_of
from interlock.engine.turns import trial
from interlock.model.clock import time_of_day
from interlock.model.rulebook import Grant, Meaning
from interlock.model.state import ClosureStage
from interlock.post import authorities, handover
from interlock.post.closures import guidance
from interlock.post.closures.stages import AGREE_CLOSING, CLOSE_TRACK
from interlock.post.duty import SIGN_ON
from interlock.post.handover import to_hand_over
from interlock.section.stops import REASON

AWAITED_FROM = {
    Role.SUPERVISOR: gettext_lazy("Awaited from the station master: %(step)s."),
    Role.OFFICER: gettext_lazy("Awaited from the officer: %(step)s."),
}


@dataclass(frozen=True)
class Desk:
    visit: Visit
    snapshot: Snapshot
    post: Post
    sections: tuple[Section, ...]
    one_go: bool
    planned: Sequence[Progress] = ()
    mishaps: Sequence[Mishap] = ()

    @property
    def id(self) -> str:
        return self.post.id

    @cached_property
    def layout(self) -> Layout:
        return self.visit.line.layout

    def may(self, op: str, section: str = "") -> bool:
        if self.visit.line.archived_at:
            return False
        return self.visit.rights.may(self.layout, self.snapshot.state, op, self.post.id, section)

    @property
    def on_duty(self) -> Actor | None:
        return self.snapshot.state.posts[self.post.id].on_duty

    @property
    def holds(self) -> bool:
        return self.visit.rights.on_duty(self.snapshot.state, self.post.id)

    @property
    def must_sign_on(self) -> bool:
        return self.may("sign_on") and not self.may("sign_off")

    @cached_property
    def sign_on_obstacle(self) -> str:
        """Say why the rules would refuse this person's sign-on, if they would."""
        signing = trial("", Due(self.post.id, SIGN_ON.op, fields={"acknowledged": True}))
        operation = replace(signing, actor=self.visit.rights.actor)
        outcome = decide(self.layout, self.snapshot.state, operation)
        return "" if isinstance(outcome, Event) else spoken(outcome.obstacle)

    def role_awaited(self, section: str, due: Due) -> Role | None:
        """Return the role to which this very step falls, if this person lacks it."""
        if not declaration_for(self.layout, due.op, section).whose:
            return None
        state, rights = self.snapshot.state, self.visit.rights
        roles = roles_for(self.layout, state, trial(section, due))
        mine = any(rights.may(self.layout, state, due.op, due.post, section, r) for r in roles)
        return None if mine or Role.SIGNALLER in roles else roles[0]

    @cached_property
    def robots(self) -> dict[str, str]:
        return robot_duties(self.visit.line)

    @cached_property
    def closings_tried(self) -> set[str]:
        """List the sections in which somebody has lately tried to close a track."""
        return {entry.section for entry in recent_proposals(self.visit.line)}

    @cached_property
    def refusals(self) -> dict[str, Entry]:
        """Give each section's last change, if that was a neighbour's refusal of a train."""
        last = tuple(self.snapshot.changed[section_key(section.id)] for section in self.sections)
        entries = entries_among(
            self.visit.line.pk, last, tuple(operations_meaning(Meaning.REFUSES))
        )
        return {entry.section: entry for entry in entries if entry.post != self.post.id}

    @property
    def handover(self) -> list[str]:
        """List what signing on acknowledges, then the open fault alerts, which add detail."""
        now = line_clock(self.visit.line)
        matters = to_hand_over(self.layout, self.snapshot.state, self.post.id, now)
        faults = (str(alert) for alert in self.alerts if alert.kind in ("fault", "seal_broken"))
        return [*map(spoken, matters), *faults]

    @property
    def seen(self) -> int:
        return self.snapshot.last_change_around(self.layout, self.post.id)

    @property
    def may_relieve(self) -> bool:
        return self.on_duty is not None and not self.holds and self.may("relieve")

    @cached_property
    def may_write(self) -> bool:
        return self.may("remark")

    @cached_property
    def alerts(self) -> list[Alert]:
        alerts = open_alerts_on(
            self.visit.line.pk, ("", *(section.id for section in self.sections))
        )
        return [alert for alert in alerts if alert.concerns(self.post.id)]

    @cached_property
    def closing(self) -> Closing | None:
        return recent_closing(self.visit.line, self.post.id)

    @cached_property
    def book_marks(self) -> BookMarks:
        return BookMarks.of(self.visit.line, self.post.id)

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.visit, self.snapshot, self.post, Role.SIGNALLER)

    @cached_property
    def panels(self) -> list["Panel"]:
        return [Panel(self, section) for section in self.sections]

    @cached_property
    def board(self) -> Board:
        sections, now = [section.id for section in self.sections], line_clock(self.visit.line)
        return Board(self.layout, self.post.id, sections, self.planned, now)

    @cached_property
    def next_trains(self) -> list[tuple[Row, "Panel | None", Button | None]]:
        """List the next trains, each with the button that sends it on, if that is allowed now."""
        found: list[tuple[Row, Panel | None, Button | None]] = []
        for row in self.board.rows:
            ways = ((panel, button) for panel in self.panels if (button := panel.button_for(row)))
            found.append((row, *next(ways, (None, None))))
        return found


class Panel:
    """One section, as one of its posts sees it."""

    def __init__(self, desk: Desk, section: Section) -> None:
        self.desk, self.section, self.post = desk, section, desk.post
        self.layout, self.state = desk.layout, desk.snapshot.state
        self.id = f"{self.post.id}--{section.id}"
        self.system = system_of(self.layout, section.id)
        self.seen = desk.snapshot.changed[section_key(section.id)]
        self.described = describe_section(self.layout, self.state, section.id)
        self.instrument = f"desk/systems/{self.system.drawing}.html"
        self.system_name = _(self.system.label)
        self.may_stop = desk.may("stop_traffic", section.id)
        self.sightings: dict[str, object] = {}
        self.stop_lane, *self.lanes = self._lanes()

    @cached_property
    def drawing(self) -> section_drawing.Drawing:
        return section_drawing.draw(self.layout, self.section, self.described, self.post.id)

    @property
    def title(self) -> str:
        if self.post.id not in self.section.ends:
            return self.layout.section_name(self.section.id)
        far = self.layout.posts[self.section.far_end(self.post.id)]
        return _("Towards %(post)s") % {"post": far.name}

    def _lane_title(self, track: str) -> str:
        if track not in self.section.posts:
            return ""
        other = self.state.sections[self.section.id].closure(self.section.far_end(track))
        if other and other.stage is not ClosureStage.PROPOSED:
            return _("Trains in both directions")
        if track == self.post.id:
            far = self.layout.posts[self.section.far_end(track)]
            return _("Trains from %(post)s") % {"post": far.name}
        return _("Trains to %(post)s") % {"post": self.layout.posts[track].name}

    def _lanes(self) -> list[Lane]:
        layout, section = self.layout, self.section.id
        standing = self.system.standing(
            layout, self.section, self.state.sections[section], self.post.id
        )
        lanes = {"": Lane("")} | {
            name: Lane(name, self._lane_title(name), spoken(words))
            for name, words in standing.items()
        }
        place = self.section.posts.index
        steps = steps_due(layout, self.state, section)
        for due in sorted(steps, key=lambda due: abs(place(due.post) - place(self.post.id))):
            self._place(lanes[due.track], due)
        if refusal := self.desk.refusals.get(section):
            lanes[self._track_of(refusal, lanes)].refused = refusal.train
        for closure in self.state.sections[section].closures:
            if closure.stage is not ClosureStage.PROPOSED:
                lanes[closure.track].standing = spoken(guidance.stage_says(layout, closure))
        if self.desk.may(CLOSE_TRACK.op, section):
            for due in guidance.starts(self.section, self.state.sections[section], self.post.id):
                lanes[due.track].starts.append(button_for(layout, section, [due]))
        for lane in lanes.values():
            if lane.main and lane.main.sends_a_train:
                lane.planned = self.desk.board.next_for(section, self._heading(lane))
        return list(lanes.values())

    def _place(self, lane: Lane, due: Due) -> None:
        """Make the step a button, or say from whom it is awaited."""
        layout, section, here = self.layout, self.section.id, due.post == self.post.id
        if here and (role := self.desk.role_awaited(section, due)):
            if due.turn is Turn.DUE:
                step = button_for(layout, section, [due]).label
                lane.awaited.append(str(AWAITED_FROM[role]) % {"step": step})
                lane.held = lane.main is None
        elif here and self.desk.may(due.op, section):
            lane.offer(layout, self.state, section, due, self.desk.one_go)
        elif not here and due.op == AGREE_CLOSING.op:
            words = _("The track is not closed yet: the agreement of %(post)s is awaited.")
            lane.awaited.append(words % {"post": layout.posts[due.post].name})
        else:
            lane.wait_for(layout, section, due)

    def _track_of(self, refusal: Entry, lanes: dict[str, Lane]) -> str:
        """Return the track of the refused offer, which is the wrong line if its own is closed."""
        track = self.section.track_towards(refusal.post)
        by_the_wrong_line = self.post.id in lanes and self.state.sections[self.section.id].closure(
            track
        )
        return self.post.id if by_the_wrong_line else track

    @property
    def unattended(self) -> list[str]:
        """Name the neighbours on this section at which neither a person nor a robot works."""
        at = self.section.posts.index(self.post.id)
        near = self.section.posts[max(at - 1, 0) : at + 2]
        return [
            self.layout.posts[post].name
            for post in near
            if post != self.post.id
            and not (self.state.posts[post].on_duty or post in self.desk.robots)
        ]

    @property
    def neighbour(self) -> str:
        """Name the section in as few words as the bar has room for."""
        if self.post.id not in self.section.ends:
            return ""
        return self.layout.posts[self.section.far_end(self.post.id)].name

    def _heading(self, lane: Lane) -> str:
        """A train that leaves by the track named after this post goes by the wrong line."""
        return self.section.far_end(lane.track) if lane.track == self.post.id else lane.track

    def button_for(self, row: Row) -> Button | None:
        # At an intermediate post of a series, only a train that starts there needs a number.
        if row.inward and self.post.id not in self.section.ends:
            return None
        lanes = (lane for lane in self.lanes if row.leaves_by(self.section.id, self._heading(lane)))
        buttons = (button for lane in lanes for button in (lane.main, *lane.others) if button)
        return next((b.for_train(row.known_as) for b in buttons if b.sends_a_train), None)

    @property
    def reminders(self) -> list[dict[str, Any]]:
        here, now = self.post.id, line_clock(self.desk.visit.line)
        found = handover.reminders(self.layout, self.state, self.section, here, now)
        return [reminders.for_display(reminder, self.layout, here) for reminder in found]

    @property
    def authorities(self) -> list[str]:
        """A long series has many clear signals, so only this post's own are listed."""
        found = authorities.standing(self.layout, self.state, self.section.id)
        near = len(self.section.posts) == 2
        return [
            spoken(authorities.authority_says(self.layout, each))
            for each in found
            if each.kind is not Grant.ADMISSION
            if near or each.kind is not Grant.SIGNAL or each.post == self.post.id
        ]

    @property
    def broken_seals(self) -> list[str]:
        """List this post's parts with a broken seal, taken from the alerts' subjects."""
        mine = (
            a for a in self.desk.alerts if (a.kind, a.section) == ("seal_broken", self.section.id)
        )
        subjects = (alert.subject.partition(":") for alert in mine)
        return [part for post, _colon, part in subjects if post == self.post.id]

    @cached_property
    def stop(self) -> dict[str, Any] | None:
        """Describe the stop of traffic, including who called it and in what words."""
        stop = self.state.sections[self.section.id].stop
        if stop is None:
            return None
        alerts = (a for a in self.desk.alerts if a.section == self.section.id)
        entry = next((a.latest for a in alerts if a.kind == "traffic_stopped"), None)
        return {
            "reason": _(REASON.choices[stop.reason]),
            "section": self.layout.section_name(self.section.id),
            "entry": entry,
            "post": entry and self.layout.posts[entry.post].name,
            "time": entry and time_of_day(entry.record.operation.time, self.layout.zone),
        }

    @property
    def alerts(self) -> list[tuple[Alert, Button | None]]:
        """List the open alerts except a stop, each with its resolving button if permitted."""
        found, offered = [], set()
        for alert in self.desk.alerts:
            if alert.section == self.section.id and alert.kind != "traffic_stopped":
                op, button = RESOLVED_BY.get(alert.kind), None
                if op and op not in offered and self.desk.may(op, self.section.id):
                    offered.add(op)
                    button = button_for(self.layout, self.section.id, [Due(self.post.id, op)])
                found.append((alert, button))
        return found

    @cached_property
    def operations(self) -> list[tuple[str, list[tuple[str, str, str]]]]:
        """List by situation the operations that this person may try here, due or not."""
        at_the_post = POST_STEPS["issue_order"], POST_STEPS["remark"]
        groups: dict[str, list[tuple[str, str, str]]] = {name: [] for name in SITUATIONS}
        for step in (*self.system.steps, *SECTION_STEPS.values(), *at_the_post):
            if self.desk.may(step.op, self.section.id):
                groups[situation_of(step.op)].append((step.op, step.letter, _(step.label)))
        return [(_(name), steps) for name, steps in groups.items() if steps]

    @property
    def looks_for_the_tail(self) -> bool:
        return any(lane.main and lane.main.vouches_complete for lane in self.lanes)

    @cached_property
    def rows(self) -> list[RuledRow]:
        line = self.desk.visit.line
        today = line_clock(line).date()
        marks, first = self.desk.book_marks, present_run(line).first
        place = line, self.post.id, self.section.id
        rows = last_rows(*place, marks.last_number, first, marks.correction or 0)
        return [RuledRow(row, line.layout_at(row.seq), today) for row in rows]
