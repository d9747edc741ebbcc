"""Gives a post the due steps and the state of a section."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.layout import DOUBLE, Layout, Section
from interlock.model.rulebook import Due, Turn
from interlock.model.views import SystemView
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.systems.telephone import guidance
from interlock.systems.telephone.exchanges import Exchange, Phase, only_track, tracks
from interlock.systems.zugmeldung.offers import ZugmeldungState, reports_departures


def _offers_track(section: Section, state: ZugmeldungState) -> str | None:
    index = only_track(section, state)
    return None if index is None else list(tracks(section, state))[index]


def _at_rest(section: Section, state: ZugmeldungState, track: str) -> Iterable[Due]:
    if section.track == DOUBLE:
        sender = section.far_end(track)
        if order := state.order_at(sender, track):
            yield Due(sender, "depart", track, order.train)
        elif _offers_track(section, state) in (None, track):
            yield Due(sender, "depart", track, turn=Turn.OPEN)
    if track != _offers_track(section, state):
        return
    for post in section.posts:
        offer = Due(post, "offer", track, turn=Turn.OPEN)
        label = say(_("Offer by the wrong line"))
        yield replace(offer, fields={"wrong_line": True}, label=label) if post == track else offer
    for each in state.waiting:
        label = say(_("Now train {train}, yes"), train=each.train)
        receiver = section.far_end(each.sender)
        yield Due(receiver, "accept", track, each.train, turn=Turn.INSTEAD, label=label)


def _report_back(step: Due) -> Iterable[Due]:
    seen, missing = _("Report it out, tail signal seen"), _("No tail signal: stop traffic")
    yield replace(step, op="report_back", fields={"complete": True}, label=say(seen))
    turn = Turn.INSTEAD if step.turn is Turn.DUE else step.turn
    yield replace(step, op="report_back", fields={"complete": False}, label=say(missing), turn=turn)


def _accepted(section: Section, state: ZugmeldungState, sender: Due, held: bool) -> Iterable[Due]:
    """`held` says that the acceptance is withdrawn, so the train should not go."""
    receiver = replace(sender, post=section.far_end(sender.post))
    if sender.post == sender.track and not (held or state.order_at(sender.post, sender.track)):
        fields, label = {"form": "422", "signal": "block"}, say(_("Hand the driver an E.S. 422"))
        yield replace(sender, op="issue_order", fields=fields, label=label)
    # The desk leads to the order for bad track only by way of a departure.
    on_sight = state.restriction and not state.restriction.signals_stand
    asked = not held and (reports_departures(section) or on_sight)
    yield replace(sender, op="depart", turn=Turn.DUE if asked else Turn.ASIDE)
    yield replace(sender, op="cancel", turn=Turn.DUE if held else Turn.INSTEAD)
    yield from _report_back(replace(receiver, turn=Turn.ASIDE if held else Turn.DUE))
    yield replace(receiver, op="withdraw_acceptance", turn=Turn.ASIDE)


def _under_way(
    section: Section, state: ZugmeldungState, track: str, current: Exchange
) -> Iterable[Due]:
    sender = Due(current.sender, "", track, current.train)
    receiver = replace(sender, post=section.far_end(current.sender))
    since = current.call.entered if current.call else None
    if current.phase is Phase.ASKED:
        yield replace(receiver, op="accept", since=since)
        yield replace(receiver, op="refuse", turn=Turn.INSTEAD)
        yield replace(sender, op="cancel", turn=Turn.INSTEAD)
    elif current.phase is Phase.ACCEPTED:
        yield from _accepted(section, state, sender, current.withdrawn)
    elif current.phase is Phase.RUNNING:
        yield from _report_back(receiver)
    else:
        yield replace(receiver, op="cancel_ack", since=since)


def due(layout: Layout, section: Section, state: ZugmeldungState) -> Iterable[Due]:
    for track, current in tracks(section, state).items():
        if current.phase is Phase.AT_REST:
            yield from _at_rest(section, state, track)
        else:
            yield from _under_way(section, state, track, current)
    for each in state.waiting:
        label = say(_("Drop the offer of train {train}"), train=each.train)
        track = _offers_track(section, state) or ""
        yield Due(each.sender, "cancel", track, each.train, turn=Turn.ASIDE, label=label)


def standing(
    layout: Layout, section: Section, state: ZugmeldungState, post: str
) -> dict[str, Phrase]:
    found = guidance.standing_by_track(layout, section, state, post)
    for track, current in tracks(section, state).items():
        rests, offered_on = current.phase is Phase.AT_REST, _offers_track(section, state)
        if track == offered_on and state.waiting:
            text = _("Train {train} waits at {post}.")
            waits = (
                say(text, train=w.train, post=layout.post_name(w.sender)) for w in state.waiting
            )
            found[track] = joined(*(() if rests else [found[track]]), *waits)
        elif rests and track != offered_on:
            found[track] = say(_("No train is under way."))
    return found


def describe(section: Section, state: ZugmeldungState) -> SystemView:
    view = guidance.describe(section, state)
    for name, track in view["tracks"].items():
        waiting = state.waiting if name == _offers_track(section, state) else ()
        track["waiting"] = {each.sender: each.train for each in waiting}
    return view
