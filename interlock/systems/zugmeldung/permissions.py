"""Tells the shared rules which train a section lets in. On double track it needs no offer."""

from interlock.model.layout import Section
from interlock.model.state import Order
from interlock.systems.telephone import permissions
from interlock.systems.telephone.exchanges import Phase, tracks
from interlock.systems.zugmeldung.offers import (
    COUNTS_AS,
    Reporting,
    ZugmeldungState,
    exchange,
    lettered,
    takes_offers,
)


def _is_free_for(section: Section, state: ZugmeldungState, post: str, train: str) -> bool:
    """Check that the post's own track of two is at rest, and held for no other train."""
    track = section.track_towards(section.far_end(post))
    order = state.order_at(post, track)
    if tracks(section, state)[track].phase is not Phase.AT_REST:
        return False
    return train in ("", order.train) if order else not takes_offers(section, state)


def admits(section: Section, state: ZugmeldungState, post: str, train: str) -> bool:
    unoffered = state.stop is None and _is_free_for(section, state, post, train)
    return unoffered or permissions.admits(section, state, post, train)


def order_for(move: Reporting, signal: str) -> Order | None:
    order = permissions.order_for(move, signal)
    own = move.section.track_towards(move.other)
    return order and Order(order.post, order.train, order.track or own, signal)


def onto_bad_track(move: Reporting) -> str | None:
    return permissions.onto_bad_track(move) or move.train


def closure_helps(move: Reporting, code: str) -> bool:
    if move.operation.op not in (*COUNTS_AS, "cancel"):
        return False
    follows = (move.operation.op, code) == ("depart", "out_of_order") and exchange(move).inside
    return follows or permissions.closure_helps(lettered(move), code)
