"""Finds the one question that the desk asks before an entry that is allowed, but unlikely."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.access import Visit
from blockbook.timetables.paths import distance
from blockbook.traffic.reports import last_movement
from blockbook.training.simulated_trains import Trains
from interlock import Event, Layout, LineState, Malformed, Operation, decide, evolve, read_operation
from interlock.engine.catalogue import declaration_for
from interlock.engine.meanings import omits
from interlock.engine.whereabouts import trains_inside
from interlock.model.clock import time_of_day
from interlock.model.rulebook import Meaning
from interlock.post.duty import SIGN_OFF

FASTEST_KM_AN_HOUR = 160
MINUTE = timedelta(minutes=1)
_ABOUT_A_TRAIN = (Meaning.OFFERS, Meaning.ADMITS, Meaning.ENTERS, Meaning.PASSES, Meaning.LEAVES)


@dataclass(frozen=True)
class Question:
    asks: str
    because: str
    yes: str


def _too_early(line: Line, operation: Operation) -> Iterator[Question]:
    section, train, post = operation.section, operation.train, operation.post
    last = last_movement(line, section, train)
    if not last or last.meaning not in (Meaning.ENTERS, Meaning.PASSES):
        return
    if last.post == post or last.post not in line.layout.posts:
        return
    took, km = operation.time - last.time, distance(line.layout, last.post, post, section)
    words: dict[str, object] = {
        "train": train,
        "post": line.layout.post_name(last.post),
        "time": time_of_day(last.time, line.layout.zone),
    }
    if planned := Trains(line, operation.now).planned_time(section, train, last.post, post):
        early, words["minutes"] = took < planned / 2, max(round(planned / MINUTE), 1)
        because = _("It left %(post)s only at %(time)s, and is planned to take %(minutes)s min.")
    else:
        early = km is not None and took < timedelta(hours=km / FASTEST_KM_AN_HOUR)
        words["speed"] = FASTEST_KM_AN_HOUR
        because = _(
            "It left %(post)s only at %(time)s, so it would have run at over %(speed)s km/h."
        )
    if last.presumed:
        because = _("It cannot have left %(post)s before %(time)s.")
    if early:
        asks = _("Is train %(train)s really here already?") % words
        yield Question(asks, because % words, _("Yes, I have seen it"))


def _elsewhere(
    layout: Layout, state: LineState, operation: Operation, *, coming: bool, other: bool
) -> Iterator[Question]:
    """`coming` asks about a train that runs towards this post, and `other` about any other."""
    places = [each for each in trains_inside(layout, state) if each.train == operation.train]
    if any(each.section == operation.section for each in places):
        return
    for each in places:
        if coming if each.towards == operation.post else other:
            words = {
                "train": each.train,
                "start": layout.post_name(each.came_from),
                "end": layout.post_name(each.towards),
            }
            yield Question(
                _("Send train %(train)s on?") % words,
                _("It is still on record between %(start)s and %(end)s.") % words,
                _("Yes, send it on"),
            )


def _leaving_trains(layout: Layout, state: LineState, post: str) -> Iterator[Question]:
    here = {section.id for section in layout.sections_at(post)}
    if trains := sorted({t.train for t in trains_inside(layout, state) if t.section in here}):
        because = _("Still under way: %(trains)s.") % {"trains": ", ".join(trains)}
        yield Question(_("Sign off with a train under way?"), because, _("Yes, sign off"))


def _about(line: Line, state: LineState, operation: Operation) -> Iterator[Question]:
    layout = line.layout
    step = declaration_for(layout, operation.op, operation.section)
    if step is SIGN_OFF:
        yield from _leaving_trains(layout, state, operation.post)
        return
    meaning = step.meaning_of(layout.sections[operation.section], operation)
    if meaning in (Meaning.LEAVES, Meaning.PASSES):
        yield from _too_early(line, operation)
    elif meaning in (Meaning.OFFERS, Meaning.ADMITS, Meaning.ENTERS):
        # A train is usually offered onward while it is still coming, so that is asked only when
        # it enters. Any other place was asked about at the offer, where the system has one.
        unoffered = omits(layout, operation.section, Meaning.OFFERS)
        coming, other = meaning is not Meaning.OFFERS, step.means is not Meaning.ENTERS or unoffered
        yield from _elsewhere(layout, state, operation, coming=coming, other=other)


def question_before(visit: Visit, requests: Sequence[dict[str, Any]]) -> Question | None:
    """Ask nothing about a press that will fail anyway, so that its own reason is shown."""
    line, layout = visit.line, visit.line.layout
    state = None
    for request in requests:
        try:
            operation = read_operation(layout, request, line_clock(line), visit.rights.actor)
            step = declaration_for(layout, operation.op, operation.section)
            if step is not SIGN_OFF and step.means not in _ABOUT_A_TRAIN:
                return None
            state = state or snapshot_of(line).state
            visit.rights.role_for(layout, state, operation)
        except (Malformed, PermissionDenied):
            return None
        if not isinstance(event := decide(layout, state, operation), Event):
            return None
        if question := next(_about(line, state, event.operation), None):
            return question
        state = evolve(layout, state, event)
    return None
