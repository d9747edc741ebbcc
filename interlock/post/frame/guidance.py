"""Lists the steps due at a frame for signaller and officer, and describes the frame."""

from collections.abc import Iterable
from typing import Any

from interlock.model.frame_state import Stage, Works
from interlock.model.layout import Layout
from interlock.model.rulebook import Due, Turn
from interlock.model.state import PostState
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.post.frame.kinds import KINDS
from interlock.post.frame.levers import position
from interlock.post.frame.message_forms import FORMS
from interlock.post.frame.protection import on_lever
from interlock.post.frame.route_table import (
    NORMAL,
    REVERSE,
    ROUTE,
    SIGNAL,
    Frame,
    heads_a_route,
    leading_over,
    route,
)


def naming(frame: Frame, works: Works) -> dict[str, str]:
    return {"lever" if works.name in frame else "equipment": works.name}


def _moving(post: str, lever: str, to: str) -> Due:
    text = _("Pull lever {lever}") if to == REVERSE else _("Put lever {lever} back")
    return Due(post, "move_lever", fields={"lever": lever, "to": to}, label=say(text, lever=lever))


def _exchange_steps(post: str, frame: Frame, state: PostState, works: Works) -> Iterable[Due]:
    asking, reporting = (
        n for n, form in FORMS.items() if form.exchange == KINDS[works.kind].exchange
    )
    stage, signal = works.round.stage, works.round.signal
    if stage is Stage.WORKING:
        over = leading_over(frame, works.name, SIGNAL, ROUTE)
        for lever in (each for each in over if heads_a_route(frame, each)):
            wanted = route(frame, lever)[works.name]
            fields = {"form": asking, "lever": works.name, "position": wanted, "signal": lever}
            label = say(_("Ask for signal lever {lever}"), lever=lever)
            yield Due(post, "send_message", fields=fields, label=label, turn=Turn.OPEN, asks=True)
    elif stage in (Stage.RELEASED, Stage.PULLED):
        if stage is Stage.RELEASED:
            for lever, to in (*reversed(route(frame, signal).items()), (signal, REVERSE)):
                if position(state, lever) != to:
                    yield _moving(post, lever, to)
        else:
            routes = (each for each in route(frame, signal) if frame[each].kind == ROUTE)
            yield from (_moving(post, lever, NORMAL) for lever in (signal, *routes, works.name))
        yield Due(
            post,
            "send_message",
            fields={"form": reporting, "lever": works.name, "signal": signal},
            label=say(_("Report the lever restored")),
            turn=Turn.DUE if stage is Stage.PULLED else Turn.INSTEAD,
        )


def due_for_works(layout: Layout, post: str, state: PostState, works: Works) -> Iterable[Due]:
    """Propose the signaller's steps. The guards may still refuse some."""
    frame = layout.posts[post].levers
    if not works.acknowledged:
        yield Due(post, "acknowledge_works", fields=naming(frame, works))
    elif KINDS[works.kind].exchange:
        yield from _exchange_steps(post, frame, state, works)


def describe(frame: Frame, state: PostState) -> dict[str, Any]:
    levers = {
        lever: {
            "position": position(state, lever),
            "protection": [
                {"works": works.name, "device": each.device or None, "sealed": each.sealed}
                for works in state.works
                if (each := on_lever(works, lever))
            ],
        }
        for lever in frame
    }
    works = [
        {
            "name": each.name,
            "article": each.article,
            "acknowledged": each.acknowledged,
            "exchange": each.round.stage.value if KINDS[each.kind].exchange else None,
            "order": each.order or None,
        }
        for each in state.works
    ]
    waiting = [{"number": m.number, "form": m.form, "for": m.listener} for m in state.waiting]
    return {"levers": levers, "works": works, "messages": waiting}
