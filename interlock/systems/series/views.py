"""A block series as the API, the desk and the other rules see it."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise

from interlock.model.articles import ours
from interlock.model.layout import Layout, Section
from interlock.model.system import Inside, Reminder, Signal, Tick
from interlock.model.views import SystemView, TrackView, place
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.systems.series import notices, system_three
from interlock.systems.series.boxes import (
    SYSTEMS_TEXT,
    Box,
    Chain,
    Place,
    SeriesState,
    places,
    windows_at,
)
from interlock.systems.series.kinds import KINDS, PASSAGE, RED, UNBLOCK, WHITE
from interlock.systems.series.switching import yet_to_agree


def _blocks(chain: Chain) -> list[tuple[Box, Box]]:
    in_service = [box for box in chain if not box.out]
    return list(pairwise(in_service))


def _phase(section: Section, end: Box) -> str | None:
    """Read a block's phase from the windows at its far end (system III)."""
    if UNBLOCK not in KINDS[section.system].windows_behind:
        return None
    if UNBLOCK in end.red:
        return "closed" if PASSAGE in end.red else "occupied"
    return "occupied" if PASSAGE in end.red else "opened"


def _track(section: Section, chain: Chain) -> TrackView:
    towards, blocks = chain[-1].post, _blocks(chain)
    return {
        "posts": [box.post for box in chain],
        "trains": [train for box in reversed(chain) for train in box.ahead],
        "places": [place(t, "inside", a.post, b.post) for a, b in blocks for t in a.ahead],
        "windows": {
            box.post: {
                w: RED if w in box.red else WHITE for w in windows_at(section, box.post, towards)
            }
            for box in chain
            if not box.out
        },
        "signals": {box.post: "open" if box.clear else "danger" for box in chain},
        "out": [box.post for box in chain if box.out],
        "owes": [box.post for box in chain if box.owes],
        "asked": [box.post for box in chain if box.asked],
        "proposals": {box.post: list(box.agreed) for box in chain if box.agreed is not None},
        "blocks": [
            {"from": a.post, "to": b.post, "phase": _phase(section, b), "trains": list(a.ahead)}
            for a, b in blocks
        ],
    }


def describe(section: Section, state: SeriesState) -> SystemView:
    return {
        "working": "instruments",
        "tracks": {chain[-1].post: _track(section, chain) for chain in state.chains},
        "fog": state.fog,
        "unlocked": list(state.unlocked),
        "seal_broken": state.seal_broken,
        "notices": [
            {
                "post": notice.post,
                "text": notice.text,
                "towards": notice.towards or None,
                "held_by": list(notices.holders(state, notice)),
            }
            for notice in state.notices
        ],
    }


def inside(section: Section, state: SeriesState) -> Iterable[Inside]:
    for chain in state.chains:
        for box in chain:
            yield from (Inside(t, section.id, chain[0].post, chain[-1].post) for t in box.ahead)


def _standing(layout: Layout, at: Place) -> Iterable[Phrase]:
    if at.own.out:
        yield say(_("This post is switched out."))
        return
    if at.rear:
        rear = layout.posts[at.rear.post].name
        yield from (
            say(_("Train {train} is coming from {rear}."), train=t, rear=rear) for t in at.coming
        )
        if at.rear.asked:
            yield say(_("{rear} asks for unblocking."), rear=rear)
    if at.next:
        ahead = layout.posts[at.next.post].name
        for train in at.own.ahead:
            yield say(_("Train {train} is under way to {receiver}."), train=train, receiver=ahead)
    if at.own.owes:
        yield say(_("This post owes a block."))


def standing(layout: Layout, section: Section, state: SeriesState, post: str) -> dict[str, Phrase]:
    said = {end: list(_standing(layout, Place(state, end, post))) for end in section.ends[::-1]}
    return {end: joined(*words or [say(_("No train is near."))]) for end, words in said.items()}


def signal(section: Section, state: SeriesState, post: str, which: str) -> Signal | None:
    if post not in section.ends:
        return None
    towards = section.far_end(post) if which == "block" else post
    own = Place(state, towards, post).own
    return Signal(own.clear, own.owes, "clear_signal", "replace_signal", {"towards": towards})


def _switching(layout: Layout, at: Place) -> Reminder:
    own, waiting = at.own, yet_to_agree(at)
    text = (
        _("{post} switches in for trains towards {end}.")
        if own.out
        else _("{post} switches out for trains towards {end}.")
    )
    free = bool(at.rear and not (at.rear.locked or at.rear.owes or at.coming))
    ticks = (
        Tick(own.post, say(_("Propose switching")), True),
        *(Tick(post, say(_("Agree to switching")), post not in waiting) for post in at.neighbours),
        Tick(
            own.post,
            say(_("Have both blocks empty and open")),
            free and not (own.locked or own.owes),
        ),
        Tick(own.post, say(_("Switch in") if own.out else _("Switch out")), False),
    )
    names = {"post": layout.posts[own.post].name, "end": layout.posts[at.towards].name}
    return Reminder(say(text, **names), ours(_("Switching a post out and in")), ticks)


def _on_one_track(layout: Layout, at: Place, now: datetime) -> Iterable[Reminder]:
    minutes = layout.limits.answer_minutes
    if at.next and at.own.asked and now - at.own.asked >= timedelta(minutes=minutes):
        text = _("{next} has not answered for {minutes} minutes, and may be absent. Warn the crew.")
        yield Reminder(
            say(text, next=layout.posts[at.next.post].name, minutes=minutes), SYSTEMS_TEXT
        )
    for other in places(at.state, at.chain):
        if other.own.proposes and at.own.post in (other.own.post, *other.neighbours):
            yield _switching(layout, other)


def reminders(
    layout: Layout, section: Section, state: SeriesState, post: str, now: datetime
) -> Iterable[Reminder]:
    for chain in state.chains:
        yield from _on_one_track(layout, Place(state, chain[-1].post, post), now)
    if state.fog:
        yield Reminder(say(_("Fog working: trains keep two blocks apart.")), system_three.FOG)
    for each in map(layout.posts.__getitem__, state.unlocked):
        word = system_three.COUPLING.word(each.marks[system_three.COUPLING.name])
        text = _("The {coupling} at {post} is unlocked.")
        yield Reminder(say(text, coupling=word, post=each.name), system_three.BRIDGE)
    for notice in state.notices:
        if post in notices.holders(state, notice):
            name = layout.posts[notice.post].name
            yield Reminder(say(_("Notice of {post}: {notice}"), post=name, notice=notice.text))
