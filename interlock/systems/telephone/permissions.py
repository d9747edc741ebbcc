"""Tells the shared rules which train a telephone section lets in."""

from collections.abc import Callable, Iterable

from interlock.model.articles import ours
from interlock.model.layout import Layout, Section
from interlock.model.rulebook import (
    Grant,
    Guard,
)
from interlock.model.state import Order
from interlock.model.system import Authority
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _
from interlock.systems.telephone.exchanges import (
    Announcing,
    Phase,
    T,
    TelephoneState,
    exchange,
    standing,
    tracks,
)


def before_closing(
    layout: Layout, section: Section, state: TelephoneState, track: str
) -> Iterable[Phrase]:
    current = tracks(section, state)[track]
    if current.phase in (Phase.ASKED, Phase.ACCEPTED) and not current.entered:
        yield standing(layout, section, current)


def closure_helps(move: Announcing, code: str) -> bool:
    """A train that is inside can be neither cancelled, followed, nor reported out by its sender."""
    op = move.operation.op
    stuck = op in ("A", "cancel") and code in ("out_of_order", "train_has_entered")
    return (stuck or (op, code) == ("D", "not_the_receiver")) and exchange(move).inside


def authorities(section: Section, state: TelephoneState) -> Iterable[Authority]:
    """A withdrawn acceptance counts until the sender cancels: its driver may not know yet."""
    for track, each in tracks(section, state).items():
        if each.phase is Phase.ACCEPTED and not each.entered:
            yield Authority(
                Grant.ACCEPTANCE, track, each.sender, each.train, withdrawn=each.withdrawn
            )


def admits(section: Section, state: TelephoneState, post: str, train: str) -> bool:
    return state.stop is None and any(
        each.awaited and each.sender == post and train in ("", each.train)
        for each in state.exchanges
    )


def letting_in(lets_in: Callable[[Section, T, str, str], bool]) -> Guard[T]:
    return Guard(
        "order_round_the_block",
        ours(_("Written orders")),
        _("the block lets that very train in now"),
        lambda m: lets_in(m.section, m.state, m.post, m.train),
        _("The block does not let train {train} in now, and no order gets round the block."),
    )


def order_for(move: Announcing, signal: str) -> Order | None:
    """The book does not follow end signals here, so it keeps no order for one."""
    if signal != "block":
        return None
    leaving = (
        name for name, e in tracks(move.section, move.state).items() if e.sender == move.post
    )
    return Order(move.post, move.train, next(leaving, ""), signal)


def onto_bad_track(move: Announcing) -> str | None:
    leaving = (e for e in move.state.exchanges if e.sender == move.post and not e.entered)
    return next((each.train for each in leaving), None)
