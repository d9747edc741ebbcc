from dataclasses import dataclass

from django import template
from django.utils import timezone

from blockbook.journal.models import Entry
from blockbook.meetings import posts
from blockbook.meetings.models import JoinCode
from blockbook.people.access import Visit
from interlock import LineState

register = template.Library()


@dataclass(frozen=True)
class Standing:
    """What a desk of a meeting tells and offers the person who has it open."""

    loss: Entry | None = None
    may_move: bool = False
    gives_up: str = ""


@register.simple_tag
def standing_at(visit: Visit, state: LineState, post: str) -> Standing | None:
    layout, rights = visit.line.layout, visit.rights
    if not (layout.meeting and posts.may_hold(rights)):
        return None
    mine = posts.held_by(rights.actor.id, state)
    if post in mine:
        return Standing()
    loss = posts.loss_of(visit.line, rights.actor, post)
    # An organiser works at any desk as it is, and others simply sign on at a first, free post.
    may_move = bool(mine or state.posts[post].on_duty) and not rights.is_administrator
    return Standing(loss, may_move, ", ".join(layout.posts[each].name for each in mine))


@register.simple_tag
def takes_guests() -> bool:
    return JoinCode.objects.filter(expires_at__gt=timezone.now()).exists()
