"""Signing on and off, so that one person holds a post (ours)."""

from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.fields import YesNo
from interlock.model.operation import Role
from interlock.model.rulebook import Guard, Move, Step, in_own_book
from interlock.model.state import PostState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.handover import to_hand_over

RULE = ours(_("Signing on and off"))
RELIEVED = _("{person} is relieved of {post}.")


def _is_actor(move: Move[PostState], post: str) -> bool:
    holder = move.line.posts[post].on_duty
    return holder is not None and holder.id == move.operation.actor.id


def _holder(move: Move[PostState]) -> str:
    return move.state.on_duty.name if move.state.on_duty else ""


def _neighbours_held(move: Move[PostState]) -> list[str]:
    return sorted(move.name(p) for p in move.layout.neighbours(move.post) if _is_actor(move, p))


def _matters(move: Move[PostState]) -> list[Phrase]:
    return to_hand_over(move.layout, move.line, move.post, move.operation.now)


def _takes_over(move: Move[PostState]) -> Phrase:
    matters = _matters(move)
    text = (
        _("{person} takes over {post}, and acknowledges:")
        if matters
        else _("{person} takes over {post}.")
    )
    taken = [move.say(RELIEVED, person=_holder(move))] if move.state.on_duty else []
    return joined(*taken, move.say(text, person=move.operation.actor.name), *matters)


def _may_have_post(move: Move[PostState]) -> bool:
    if move.state.on_duty is None:
        return True
    return move.layout.meeting and bool(move.given("take_over")) and not _is_actor(move, move.post)


SIGN_ON = Step[PostState](
    op="sign_on",
    label=_("Sign on"),
    says=_takes_over,
    fields=(
        YesNo("acknowledged", _("I have taken note of how things stand"), required=False),
        YesNo("take_over", _("At a meeting: take the post from its holder"), required=False),
    ),
    guards=(
        Guard(
            "post_held",
            RULE,
            _("nobody is on duty here, unless the post is taken over at a meeting"),
            _may_have_post,
            lambda m: m.say(
                _("{person} is on duty at {post}, and must sign off first."), person=_holder(m)
            ),
        ),
        Guard(
            "holds_other_end",
            RULE,
            _("this person holds no other post of the section, unless the desk is shared"),
            lambda m: m.layout.shared_desk or not _neighbours_held(m),
            lambda m: m.say(
                _("You are on duty at {posts}. Nobody holds both ends of a section."),
                posts=", ".join(_neighbours_held(m)),
            ),
        ),
        Guard(
            "not_acknowledged",
            RULE,
            _("trains, stops, faults, works, restrictions and notices are acknowledged"),
            lambda m: bool(m.given("acknowledged")) or not _matters(m),
            lambda m: joined(say(_("First acknowledge how things stand.")), *_matters(m)),
        ),
    ),
    effect=lambda m: replace(m.state, on_duty=m.operation.actor),
    notes=(in_own_book,),
)

SIGN_OFF = Step[PostState](
    op="sign_off",
    label=_("Sign off"),
    says=lambda m: m.say(_("{person} leaves {post}."), person=m.operation.actor.name),
    guards=(
        Guard(
            "not_on_duty",
            RULE,
            _("this person is on duty here"),
            lambda m: _is_actor(m, m.post),
            _("You are not on duty at {post}."),
        ),
    ),
    effect=lambda m: replace(m.state, on_duty=None),
    notes=(in_own_book,),
)


RELIEVE = Step[PostState](
    op="relieve",
    label=_("Relieve"),
    says=lambda m: m.say(RELIEVED, person=_holder(m)),
    roles=(Role.SUPERVISOR,),
    guards=(
        Guard(
            "post_not_held",
            RULE,
            _("somebody is on duty here"),
            lambda m: m.state.on_duty is not None,
            _("Nobody is on duty at {post}."),
        ),
    ),
    effect=lambda m: replace(m.state, on_duty=None),
    notes=(in_own_book,),
)

STEPS = (SIGN_ON, SIGN_OFF, RELIEVE)
