"""Proposes the due steps of a block series. The engine drops those that guards refuse."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from interlock.model.layout import Layout, Section
from interlock.model.rulebook import Due, Turn
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.section import stops
from interlock.systems.series.boxes import Place, SeriesState, places
from interlock.systems.series.notices import holders_towards
from interlock.systems.series.switching import yet_to_agree


def _step(place: Place, op: str, turn: Turn = Turn.DUE, **more: Any) -> Due:
    fields = {"towards": place.towards, **more.pop("fields", {})}
    return Due(place.own.post, op, place.towards, fields=fields, turn=turn, **more)


def _behind_a_train(place: Place) -> Iterable[Due]:
    own = place.own
    if own.owes:
        yield _step(
            place, "replace_signal" if own.clear else "block", follows_on=True, train=own.owed_for
        )
    elif own.clear and place.next and place.state.stop:
        yield _step(place, "replace_signal")


def _for_the_coming_train(place: Place) -> Iterable[Due]:
    for train in place.coming:
        seen: dict[str, Any] = {"train": train, "fields": {"complete": True}}
        if place.own.clear or place.order:
            passes = _step(
                place, "train_passes", label=say(_("Train passes, tail signal seen")), **seen
            )
            yield from (passes, stops.divided_instead(passes))
        yield _step(place, "ask_unblock" if place.own.locked else "clear_signal", train=train)
        yield _step(
            place, "train_ends", Turn.ASIDE, label=say(_("It ends here, tail signal seen")), **seen
        )


def _for_the_rear(place: Place) -> Iterable[Due]:
    if place.rear and place.rear.asked:
        yield _step(place, "unblock", since=place.rear.asked)
        if place.state.fog:
            yield _step(place, "ask_unblock")


def _for_a_new_train(place: Place) -> Iterable[Due]:
    own = place.own
    ordered = place.order.train if place.order and place.order.starts else ""
    if place.rear is None:
        yield _step(place, "train_passes", train=ordered)
        yield _step(place, "ask_unblock" if own.locked else "clear_signal", Turn.OPEN)
    elif own.clear or ordered:
        turn, train = (Turn.DUE, ordered) if ordered else (Turn.ASIDE, "")
        starts = say(_("A train starts here"))
        yield _step(
            place, "train_passes", turn, train=train, fields={"starts_here": True}, label=starts
        )
    if not (own.owes or place.state.stop):
        yield _step(place, "replace_signal", Turn.ASIDE)
    yield _step(place, "hand_release", asks=True)


def _switching(layout: Layout, place: Place) -> Iterable[Due]:
    own, name = place.own, layout.posts[place.own.post].name
    if not own.proposes:
        label = say(_("Propose switching in") if own.out else _("Propose switching out"))
        yield _step(place, "propose_switch", Turn.ASIDE, label=label)
        return
    text = _("Agree that {post} switches in") if own.out else _("Agree that {post} switches out")
    agree = _step(place, "agree_switch", fields={"subject": own.post}, label=say(text, post=name))
    yield from (replace(agree, post=post) for post in yet_to_agree(place))
    if not (yet_to_agree(place) or place.coming or own.ahead):
        # System III: the blocks are opened first, from the front.
        asker = own.post if own.locked else place.neighbours[0]
        yield replace(_step(place, "ask_unblock"), post=asker)
    yield _step(place, "switch_in" if own.out else "switch_out")
    yield _step(place, "withdraw_switch", Turn.ASIDE)


def _notices(place: Place) -> Iterable[Due]:
    for notice in place.state.notices:
        if place.own.post in holders_towards(place.state, notice, place.towards):
            label = say(_("Withdraw the notice “{notice}”"), notice=notice.text[:30])
            yield _step(
                place, "withdraw_notice", Turn.ASIDE, fields={"text": notice.text}, label=label
            )


def due(layout: Layout, section: Section, state: SeriesState) -> Iterable[Due]:
    for chain in state.chains:
        along = places(state, chain)
        steps = [
            *(
                step
                for part in (
                    _behind_a_train,
                    _for_the_coming_train,
                    _for_the_rear,
                    _for_a_new_train,
                )
                for place in along
                for step in part(place)
            ),
            *(step for place in along for step in (*_switching(layout, place), *_notices(place))),
            *(
                Due(post, "lock_coupling", chain[-1].post, turn=Turn.OPEN)
                for post in state.unlocked
            ),
        ]
        once: dict[tuple[str, ...], Due] = {}
        for step in sorted(steps, key=lambda step: step.turn is not Turn.DUE):
            once.setdefault((step.post, step.op, str(step.fields)), step)
        yield from once.values()
