"""The state of a section: the exchanges of telephone block, and the refused offers that wait."""

from dataclasses import dataclass, replace
from typing import Self

from interlock.model.fields import YesNo
from interlock.model.layout import DOUBLE, SINGLE, Section
from interlock.model.rulebook import Meaning, Move
from interlock.model.state import Closure, ClosureStage
from interlock.model.system import Option
from interlock.model.words import gettext_noop as _
from interlock.systems.telephone import exchanges
from interlock.systems.telephone.exchanges import Exchange, Phase, TelephoneState

COUNTS_AS = {"offer": "A", "accept": "B", "refuse": "X", "depart": "C", "report_back": "D"}
DEPARTURES = Option(
    YesNo("departures", _("Departures are reported"), required=False),
    usual=True,
    otherwise=_("Three messages a train on single track: no departure is reported"),
    tracks=(SINGLE,),
    unsuited=_("On double track no train is offered, so its departure must be reported."),
)


@dataclass(frozen=True, order=True)
class Waiting:
    """A refused offer. It is no authority, and other trains may run meanwhile."""

    sender: str
    train: str


@dataclass(frozen=True)
class ZugmeldungState(TelephoneState):
    waiting: tuple[Waiting, ...] = ()
    """Each end has one at most."""

    def _closed(self) -> set[str]:
        return {each.track for each in self.closures if each.stage is ClosureStage.CLOSED}

    def with_closure(self, track: str, closure: Closure | None) -> Self:
        """An offer was made for the tracks as they stood, so it lapses when that changes."""
        after = super().with_closure(track, closure)
        return after if after._closed() == self._closed() else replace(after, waiting=())

    def without_offer_of(self, sender: str) -> Self:
        return replace(self, waiting=tuple(w for w in self.waiting if w.sender != sender))


Reporting = Move[ZugmeldungState]


def lettered(move: Reporting) -> Reporting:
    """Return the move as telephone block would name it, so that its rules can be asked."""
    op = move.operation.op
    return replace(move, operation=replace(move.operation, op=COUNTS_AS.get(op, op)))


def exchange(move: Reporting) -> Exchange:
    return exchanges.exchange(lettered(move))


def with_exchange(move: Reporting, changed: Exchange) -> ZugmeldungState:
    return exchanges.with_exchange(lettered(move), changed)


def reports_departures(section: Section) -> bool:
    return section.options.get(DEPARTURES.field.name) is not False


def leaves_out(section: Section) -> tuple[Meaning, ...]:
    if section.track == DOUBLE:
        return Meaning.OFFERS, Meaning.ACCEPTS, Meaning.REFUSES
    return () if reports_departures(section) else (Meaning.ENTERS,)


def takes_offers(section: Section, state: ZugmeldungState) -> bool:
    """Trains are offered where one track serves both directions."""
    return exchanges.only_track(section, state) is not None


def drops_its_offer(move: Reporting) -> bool:
    return move.operation.op == "cancel" and Waiting(move.post, move.train) in move.state.waiting


def takes_up_an_offer(move: Reporting) -> bool:
    waits = Waiting(move.other, move.train) in move.state.waiting
    return waits and exchange(move).phase is Phase.AT_REST


def track_of(move: Reporting) -> str:
    """Dropping a waiting offer concerns no track, so no authority for one can stand in its way."""
    return "" if drops_its_offer(move) else exchanges.track_of(lettered(move))


def at_rest(section: Section) -> ZugmeldungState:
    return ZugmeldungState(exchanges=exchanges.at_rest(section).exchanges)


def reset(section: Section, state: ZugmeldungState) -> ZugmeldungState:
    return replace(at_rest(section), faults=state.faults, **state.lasting())


def named(state: ZugmeldungState) -> set[str]:
    """On double track, an order holds the track for a train that stands in no exchange."""
    held = (order.train for order in state.orders)
    return exchanges.named(state) | {each.train for each in state.waiting} | set(held)


def renumbered(state: ZugmeldungState, old: str, new: str) -> ZugmeldungState:
    waiting = (replace(each, train=new) if each.train == old else each for each in state.waiting)
    return replace(exchanges.renumbered(state, old, new), waiting=tuple(waiting))
