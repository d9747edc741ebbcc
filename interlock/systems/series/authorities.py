"""Authorities in a block series: clear signals, and the orders that stand for them (ours)."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.layout import Section
from interlock.model.rulebook import Grant, Guard, Step
from interlock.model.state import Order
from interlock.model.system import Authority
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.systems.series.boxes import (
    AT_DANGER,
    IN_SERVICE,
    NO_ORDER,
    OWES_NOTHING,
    Box,
    InSeries,
    Place,
    SeriesState,
    here,
    places,
)
from interlock.systems.series.passages import NO_FRONT_PART, SPLIT_BUTTON


def authorities(section: Section, state: SeriesState) -> Iterable[Authority]:
    for chain in state.chains:
        for at in places(state, chain):
            if at.next and at.own.clear and not (at.own.out or at.own.owes):
                train = at.order.train if at.order else next(iter(at.coming), "")
                yield Authority(Grant.SIGNAL, at.towards, at.own.post, train)


def named(state: SeriesState) -> set[str]:
    return {train for chain in state.chains for box in chain for train in box.ahead}


def renumbered(state: SeriesState, old: str, new: str) -> SeriesState:
    def number(train: str) -> str:
        return new if train == old else train

    def changed(box: Box) -> Box:
        ahead = tuple(map(number, box.ahead))
        return replace(box, ahead=ahead, owed_for=number(box.owed_for), divided=number(box.divided))

    return replace(state, chains=tuple(tuple(map(changed, chain)) for chain in state.chains))


def order_for(move: InSeries, signal: str) -> Order:
    """Whichever signal is named, the order is for the post's one signal on the train's track."""
    post, ends = move.post, move.section.ends
    in_rear = [end for end in ends if move.train in Place(move.state, end, post).coming]
    leaving = move.section.far_end(post) if post in ends else ""
    towards = move.given("towards") or next(iter(in_rear), leaving)
    signal = "end" if towards == post else "block"
    return Order(post, move.train, towards, signal, starts=towards not in in_rear)


def order_guards(clear: Step[SeriesState], may_start: bool) -> tuple[Guard[SeriesState], ...]:
    """An order needs what clearing the signal needs, and it must be for a train that can use it."""

    def is_clear(move: InSeries) -> bool:
        return here(move).own.clear

    def can_pass(move: InSeries) -> bool:
        at = here(move)
        if move.train in at.coming:
            return True
        split = may_start and move.layout.posts[move.post].marks.get(SPLIT_BUTTON.name)
        starts = not at.rear or bool(split and at.next and not at.own.clear)
        return starts and all(move.train not in box.ahead for box in at.chain)

    always = (IN_SERVICE, OWES_NOTHING, NO_ORDER)
    return (
        Guard(
            "no_track",
            NO_ORDER.rule,
            _("the train's track is given, or follows from where the train is"),
            lambda m: m.given("towards") in m.section.ends,
            _("Train {train} is not in a block in rear of {post}. Say which way it runs."),
        ),
        *always,
        *(guard.unless(is_clear) for guard in clear.guards if guard not in (*always, AT_DANGER)),
        stops.NOT_STOPPED.unless(lambda m: not is_clear(m)),
        Guard(
            "wrong_train",
            NO_ORDER.rule,
            _("the train is in the block in rear, or starts here"),
            can_pass,
            _("Train {train} is not in the block in rear of {post}, and cannot start here now."),
        ),
        NO_FRONT_PART,
    )


def _leads_to_the_zone(move: InSeries, at: Place) -> bool:
    """Check if the block ahead touches the bad track. Where no km tells, every block does."""
    assert at.next is not None
    zone = move.state.restriction and move.state.restriction.zone
    posts = (at.chain[0], at.own, at.next, at.chain[-1])
    kms = [km for box in posts if (km := move.layout.posts[box.post].km) is not None]
    if not zone or len(kms) < len(posts):
        return True
    way = 1 if kms[0] <= kms[-1] else -1
    first, start, end, last = (way * km for km in kms)
    near, far = sorted(min(max(way * km, first), last) for km in zone)
    return near <= end and (start < far or at.rear is None)


def onto_bad_track(move: InSeries) -> str | None:
    at = here(move)
    if not (at.next and _leads_to_the_zone(move, at)):
        return None
    return move.train or next(iter(at.coming), "")
