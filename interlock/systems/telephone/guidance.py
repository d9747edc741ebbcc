"""Gives a post the due steps and the state of a telephone section."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.layout import SINGLE, Layout, Section
from interlock.model.rulebook import (
    Due,
    Turn,
)
from interlock.model.system import Inside
from interlock.model.views import Standing, SystemView, TrackView, TrainPlace, place
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.systems.telephone.exchanges import (
    PASSAGE,
    TABLE,
    End,
    Exchange,
    Phase,
    TelephoneState,
    only_track,
    standing,
    tracks,
)

_TURNS = {"X": Turn.INSTEAD, "cancel": Turn.INSTEAD, "withdraw_acceptance": Turn.ASIDE}
_ONCE_WITHDRAWN = {"C": Turn.ASIDE}


def announcements_due(section: Section, track: str, current: Exchange) -> Iterable[Due]:
    if current.phase is Phase.AT_REST:
        yield from (
            Due(post, "A", track, turn=Turn.OPEN) for post in section.posts if post != track
        )
        return
    for op, (by, before, _after) in TABLE.items():
        if current.phase in before:
            post = current.sender if by is End.SENDER else section.far_end(current.sender)
            turn = (_ONCE_WITHDRAWN if current.withdrawn else _TURNS).get(op, Turn.DUE)
            since = current.call.entered if current.call and turn is Turn.DUE else None
            step = Due(post, op, track, current.train, turn=turn, since=since)
            if op == "D" and not current.arrived:
                label = say(_("Report it out, tail signal seen"))
                yield replace(step, fields={"complete": True}, label=label)
                yield stops.divided_instead(step)
            else:
                yield step


def _by_the_wrong_line_due(
    section: Section, state: TelephoneState, track: str, current: Exchange
) -> Iterable[Due]:
    """A train against the track leaves from the post after which the track is named."""
    if section.track == SINGLE or only_track(section, state) is None:
        return
    if current.phase is Phase.AT_REST:
        label = say(_("Offer by the wrong line"))
        yield Due(track, "A", track, fields={"wrong_line": True}, turn=Turn.OPEN, label=label)
    elif current.sender == track and current.awaited and not state.order_at(track, track):
        fields, label = {"form": "422", "signal": "block"}, say(_("Hand the driver an E.S. 422"))
        yield Due(track, "issue_order", track, current.train, fields, label=label)


def due(layout: Layout, section: Section, state: TelephoneState) -> Iterable[Due]:
    for track, current in tracks(section, state).items():
        yield from _by_the_wrong_line_due(section, state, track, current)
        yield from announcements_due(section, track, current)


def inside(section: Section, state: TelephoneState) -> Iterable[Inside]:
    for current in state.exchanges:
        if current.inside:
            yield Inside(current.train, section.id, current.sender, section.far_end(current.sender))


def _places(section: Section, current: Exchange) -> Iterable[TrainPlace]:
    where: Standing
    if current.entered:
        where = "arrived" if current.arrived else "inside"
    elif current.train:
        where = "accepted" if current.awaited else "offered"
    else:
        return
    yield place(current.train, where, current.sender, section.far_end(current.sender))


def standing_by_track(
    layout: Layout, section: Section, state: TelephoneState, post: str
) -> dict[str, Phrase]:
    return {name: standing(layout, section, each) for name, each in tracks(section, state).items()}


def describe(section: Section, state: TelephoneState) -> SystemView:
    described: dict[str, TrackView] = {
        track: {
            "trains": [current.train] if current.inside else [],
            "phase": current.phase.value,
            "train": current.train or None,
            "sender": current.sender or None,
            "wrong_line": current.sender == track,
            "places": list(_places(section, current)),
        }
        for track, current in tracks(section, state).items()
    }
    return {"working": "telephone", "tracks": described}


def letters(track: TrackView) -> list[tuple[str, bool]]:
    leads_to = [TABLE[letter][2].value for letter in PASSAGE[:-1]]
    given = leads_to.index(track["phase"]) + 1 if track["phase"] in leads_to else 0
    return [(letter, index < given) for index, letter in enumerate(PASSAGE)]
