"""Moves a person to a post of a meeting, by entries, and says who holds what."""

from dataclasses import dataclass
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import enter, touch
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.meetings.codes import require_meeting
from blockbook.people.rights import Rights
from blockbook.text.wording import spoken
from blockbook.training.robot_posts import robots_at_work
from interlock import Actor, LineState, Post, Role
from interlock.model.rulebook import Step
from interlock.model.state import PostState
from interlock.post import duty
from interlock.post.handover import to_hand_over

CHANGES_REMEMBERED = 10


class Held(Exception):
    """Somebody holds the post, and the caller has not yet agreed to take it from that person."""


@dataclass(frozen=True)
class Place:
    line: Line
    state: LineState
    post: Post
    has_robot: bool

    @property
    def holder(self) -> Actor | None:
        return self.state.posts[self.post.id].on_duty

    @property
    def matters(self) -> list[str]:
        """Whoever takes the post acknowledges these."""
        found = to_hand_over(self.line.layout, self.state, self.post.id, line_clock(self.line))
        return [spoken(matter) for matter in found]


def places(line: Line) -> dict[str, Place]:
    state = snapshot_of(line).state
    robots = robots_at_work(line, state)
    return {id: Place(line, state, post, id in robots) for id, post in line.layout.posts.items()}


def held_by(actor_id: str, state: LineState) -> list[str]:
    return [id for id, post in state.posts.items() if post.on_duty and post.on_duty.id == actor_id]


def may_hold(rights: Rights) -> bool:
    return Role.SIGNALLER in rights.roles or rights.is_administrator


def move(line: Line, rights: Rights, post: str, taken_from: str = "") -> None:
    """Gives up the person's other posts and takes this one, or else changes nothing.

    `taken_from` is the id of the holder whom the question named. Any other holder raises `Held`.
    """
    require_meeting(line)
    with locked(line.pk) as line:
        if post not in line.layout.posts:
            raise ValidationError(_("The line no longer has that post. Pick another."))
        state = snapshot_of(line).state
        mine, holder = held_by(rights.actor.id, state), state.posts[post].on_duty
        if post in mine:
            return
        if holder and holder.id != taken_from:
            raise Held
        signing = {"post": post, "op": duty.SIGN_ON.op, "acknowledged": True}
        requests = [
            *({"post": old, "op": duty.SIGN_OFF.op} for old in mine),
            signing | {"take_over": True} if holder else signing,
        ]
        refusal = enter(line.pk, rights, requests).refusal
        if refusal and (refused := refusal.record.refused):
            raise ValidationError(spoken(refused.detail))  # This also undoes the signing off.


def vacate(line_id: str, actor_id: str, by: Rights, step: Step[PostState]) -> None:
    """Frees every post that the actor holds, by signing off or by relieving."""
    with locked(line_id) as line:
        touch(line)
        held = held_by(actor_id, snapshot_of(line).state)
        enter(line.pk, by, [{"post": post, "op": step.op} for post in held])


def loss_of(line: Line, actor: Actor, post: str) -> Entry | None:
    """Returns the entry by which somebody else ended this person's last turn at the post."""
    ops = [step.op for step in duty.STEPS]
    changes = line.entries.filter(post=post, op__in=ops, outcome=ACCEPTED).order_by("-seq")
    for later, earlier in pairwise(changes[:CHANGES_REMEMBERED]):
        if earlier.op == duty.SIGN_ON.op and earlier.record.operation.actor.id == actor.id:
            return None if later.record.operation.actor.id == actor.id else later
    return None
