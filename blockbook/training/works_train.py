"""Starts a newcomer off with a works train, on whichever track the robots have left free."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from blockbook.journal.locks import locked
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import enter
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training.closed_tracks import request_for
from blockbook.training.robot_posts import robots_at_work
from interlock import (
    Event,
    Layout,
    LineState,
    Role,
    Section,
    decide,
    describe_section,
    evolve,
    read_operation,
)
from interlock.engine.whereabouts import trains_inside
from interlock.post.closures.stages import CLOSE_TRACK
from interlock.post.duty import SIGN_ON
from interlock.section.closed_tracks import WORKS_TRAIN

Place = tuple[str, Section, str]
"""A place is a post, one of its sections and a track of that section."""


def must_send_works_trains(rights: Rights, layout: Layout) -> None:
    if not layout.training:
        raise PermissionDenied(_("This can only be done on a training line."))
    if not (rights.is_administrator or Role.SIGNALLER in rights.roles):
        raise PermissionDenied(_("Only a signaller sends a works train."))
    if rights.posts is not None and not rights.is_administrator:
        raise PermissionDenied(_("Only a person signs on. A token is tied to its posts."))


def why_no_track(line: Line) -> str:
    if not robots_at_work(line, snapshot_of(line).state):
        return _("A robot at the far end must agree to the closure, and no robot is at work.")
    return _("No track is free just now. Try again once a train has arrived.")


def _free_tracks(line: Line, rights: Rights, state: LineState) -> Iterator[Place]:
    """Yield the empty tracks that have a robot at the far end to agree."""
    robots = robots_at_work(line, state)
    for section in line.layout.sections.values():
        described = describe_section(line.layout, state, section.id)
        for track, found in described["tracks"].items():
            if described["stopped"] or found["places"] or found["closure"]:
                continue
            for post in section.ends:
                mine = post in robots or rights.on_duty(state, post)
                if mine and section.far_end(post) in robots:
                    yield post, section, track


def _would_be_accepted(
    line: Line, rights: Rights, state: LineState, requests: list[dict[str, Any]]
) -> bool:
    for request in requests:
        operation = read_operation(line.layout, request, line_clock(line), rights.actor)
        if not isinstance(event := decide(line.layout, state, operation), Event):
            return False
        state = evolve(line.layout, state, event)
    return True


def propose_works_train(line: Line, rights: Rights) -> tuple[str, str] | None:
    """Sign on and propose the closure. Return the post and the section, or None if all are busy."""
    # The lock keeps a robot from offering a train between the choice and the entry.
    with locked(line.pk) as line:
        layout, state = line.layout, snapshot_of(line).state
        busy = {end for t in trains_inside(layout, state) for end in (t.came_from, t.towards)}

        def effort(place: Place) -> tuple[bool, int, bool, bool, int]:
            post, section, track = place
            elsewhere, against = not rights.on_duty(state, post), track == post
            return (
                elsewhere,
                len(section.posts),
                post in busy,
                against,
                len(layout.sections_at(post)),
            )

        for post, section, track in sorted(_free_tracks(line, rights, state), key=effort):
            requests = [request_for(CLOSE_TRACK, post, section, track, purpose=WORKS_TRAIN)]
            if not rights.on_duty(state, post):
                requests.insert(0, {"op": SIGN_ON.op, "post": post, "acknowledged": True})
            if _would_be_accepted(line, rights, state, requests):
                enter(line.pk, rights, requests)
                return post, section.id
    return None
