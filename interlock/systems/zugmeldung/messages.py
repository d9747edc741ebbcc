"""The messages as steps, with their guards."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.clock import Call
from interlock.model.fields import COMPLETE, TRAIN
from interlock.model.layout import DOUBLE
from interlock.model.rulebook import (
    Addition,
    Flag,
    Grant,
    Guard,
    Meaning,
    Note,
    Step,
    in_every_book,
    worded,
)
from interlock.model.state import Order
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.systems.telephone import announcements as telephone
from interlock.systems.telephone.exchanges import (
    End,
    Exchange,
    Phase,
    TelephoneState,
    against_the_track,
)
from interlock.systems.zugmeldung.offers import (
    Reporting,
    Waiting,
    ZugmeldungState,
    drops_its_offer,
    exchange,
    lettered,
    reports_departures,
    takes_offers,
    takes_up_an_offer,
    track_of,
    with_exchange,
)

RULE = ours(_("Zugmeldung"))
Condition = Guard[ZugmeldungState]
Message = Step[ZugmeldungState]


def _borrowed(guard: Guard[TelephoneState]) -> Condition:
    """Ask a guard of telephone block, and cite this procedure for the order of the messages."""
    return Guard(
        guard.code,
        RULE if guard.rule == telephone.ORDER else guard.rule,
        guard.needs,
        lambda m: guard.holds(lettered(m)),
        lambda m: worded(guard.says, lettered(m)),
    )


def _in_phase(*phases: Phase, needs: str) -> Condition:
    return _borrowed(telephone.in_phase(*phases, needs=needs))


def _order_on_its_track(move: Reporting) -> Order | None:
    return next((each for each in move.state.orders if each.track == track_of(move)), None)


def _holder(move: Reporting) -> str:
    return order.train if (order := _order_on_its_track(move)) else ""


def _holds_the_track(move: Reporting) -> bool:
    """Its driver may have gone on an order or a cleared signal, so the book must take the entry."""
    ties, pulled = move.layout.ties[move.section.id], move.line.posts[move.post].reversed
    levers = (lever for post, lever in ties if post == move.post and lever.signal == "block")
    cleared = any(lever.id in pulled for lever in levers)
    return cleared or move.state.order_at(move.post, track_of(move)) is not None


def _goes_unoffered(move: Reporting) -> bool:
    if move.section.track != DOUBLE or exchange(move).phase is not Phase.AT_REST:
        return False
    return not takes_offers(move.section, move.state) or _holds_the_track(move)


def _comes_unannounced(move: Reporting) -> bool:
    return exchange(move).phase is Phase.ACCEPTED and not reports_departures(move.section)


BY_SENDER, BY_RECEIVER = (_borrowed(telephone.BY[end]) for end in (End.SENDER, End.RECEIVER))
SAME_TRAIN = _borrowed(telephone.SAME_TRAIN)
OFFERED = _in_phase(Phase.ASKED, needs=_("a train has been offered"))
HELD = _("The driver of train {holder} holds an E.S. 422 for this track.")


def _by_the_wrong_line(move: Reporting) -> Iterable[Note]:
    if against_the_track(lettered(move)):
        yield Addition(move.say(_("By the wrong line.")))


def _offer(move: Reporting) -> ZugmeldungState:
    asked = Exchange(Phase.ASKED, move.train, move.post, call=move.call)
    return with_exchange(move, asked).without_offer_of(move.post)


OFFER = Message(
    op="offer",
    label=_("Offer train"),
    says=_("Train message: is train {train} accepted?"),
    fields=(TRAIN, telephone.WRONG_LINE),
    guards=(
        Guard(
            "no_offer_on_double_track",
            RULE,
            _("the section is single track, or one of its two tracks is closed"),
            lambda m: takes_offers(m.section, m.state),
            _("On double track a train is not offered. Report its departure."),
        ),
        _in_phase(Phase.AT_REST, needs=_("the track is at rest")),
        stops.NOT_STOPPED,
        _borrowed(telephone.SAYS_WRONG_LINE),
        Guard(
            "order_stands",
            RULE,
            _("no driver holds an E.S. 422 for the track"),
            lambda m: not _holder(m),
            lambda m: m.say(HELD, holder=_holder(m)),
        ),
    ),
    effect=_offer,
    notes=(in_every_book, _by_the_wrong_line),
    means=Meaning.OFFERS,
    rings=1,
)


def _call(move: Reporting) -> Call | None:
    return exchange(move).call


def _accept(move: Reporting) -> ZugmeldungState:
    accepted = Exchange(Phase.ACCEPTED, move.train, move.other)
    return with_exchange(move, accepted).without_offer_of(move.other)


ACCEPT = Message(
    op="accept",
    label=_("Accept train"),
    says=lambda m: m.say(
        _("Now train {train}, yes.") if takes_up_an_offer(m) else _("Train {train}, yes.")
    ),
    fields=(TRAIN,),
    guards=(
        replace(
            OFFERED,
            needs=_("a train has been offered, or its offer waits and the track is at rest"),
        ).unless(takes_up_an_offer),
        BY_RECEIVER.unless(takes_up_an_offer),
        SAME_TRAIN.unless(takes_up_an_offer),
        stops.NOT_STOPPED,
    ),
    effect=_accept,
    notes=(in_every_book, _by_the_wrong_line),
    answers=_call,
    answer_to=(OFFER.op,),
    means=Meaning.ACCEPTS,
    gives=Grant.ACCEPTANCE,
    rings=1,
)


def _refuse(move: Reporting) -> ZugmeldungState:
    state = with_exchange(move, Exchange())
    if not takes_offers(move.section, state):
        return state
    return replace(state, waiting=tuple(sorted((*state.waiting, Waiting(move.other, move.train)))))


REFUSE = Message(
    op="refuse",
    label=_("Refuse train"),
    says=_("No, wait."),
    fields=(TRAIN,),
    guards=(OFFERED, BY_RECEIVER, SAME_TRAIN),
    effect=_refuse,
    notes=(in_every_book,),
    answers=_call,
    answer_to=(OFFER.op,),
    means=Meaning.REFUSES,
    rings=1,
)


def _departure_says(move: Reporting) -> Phrase:
    minute = f"{move.operation.time.astimezone(move.layout.zone):%M}"
    return move.say(_("Train {train} left at minute {minute}."), minute=minute)


def _flag_withdrawn(move: Reporting) -> Iterable[Note]:
    return telephone.flag_withdrawn(lettered(move))


DEPART = Message(
    op="depart",
    label=_("Report the departure"),
    says=_departure_says,
    fields=(TRAIN,),
    guards=(
        _in_phase(
            Phase.ACCEPTED,
            needs=_("the train has been accepted, or its own track of two is at rest"),
        ).unless(_goes_unoffered),
        BY_SENDER.unless(_goes_unoffered),
        SAME_TRAIN.unless(_goes_unoffered),
        replace(
            stops.NOT_STOPPED,
            needs=_("traffic is not stopped, unless the driver already had leave to go"),
        ).unless(lambda m: not _goes_unoffered(m) or _holds_the_track(m)),
        Guard(
            "order_stands",
            RULE,
            _("no other train holds an E.S. 422 for the track"),
            lambda m: _holder(m) in ("", m.train),
            lambda m: m.say(HELD, holder=_holder(m)),
        ),
    ),
    effect=lambda m: with_exchange(m, Exchange(Phase.RUNNING, m.train, m.post, entered=True)),
    notes=(in_every_book, stops.flag_entry_during_stop, _flag_withdrawn),
    means=Meaning.ENTERS,
    rings=1,
)


def _report_back(move: Reporting) -> ZugmeldungState:
    """A train whose departure was not reported has used its orders all the same."""
    inside = Exchange(Phase.RUNNING, move.train, move.other, entered=True)
    state = with_exchange(move, inside if stops.is_divided(move) else Exchange())
    if _comes_unannounced(move):
        state = replace(state, orders=())
        if restriction := state.restriction:
            left = tuple(each for each in restriction.orders if each != (move.other, move.train))
            state = replace(state, restriction=replace(restriction, orders=left))
    return stops.stopped_as_divided(state) if stops.is_divided(move) else state


def _arrival_notes(move: Reporting) -> Iterable[Note]:
    yield from stops.divided_notes(move) if stops.is_divided(move) else in_every_book(move)
    bad = move.state.restriction
    on_sight = bad and not bad.signals_stand and _comes_unannounced(move)
    if bad and on_sight and (move.other, move.train) not in bad.orders:
        yield Flag("no_order")


REPORT_BACK = Message(
    op="report_back",
    label=_("Report the train out"),
    says=lambda m: (
        stops.divided_says(m) if stops.is_divided(m) else m.say(_("Train {train} is in {post}."))
    ),
    fields=(TRAIN, COMPLETE),
    guards=(
        _in_phase(
            Phase.RUNNING,
            needs=_("the train is running or, where departures are not reported, accepted"),
        ).unless(_comes_unannounced),
        BY_RECEIVER,
        SAME_TRAIN,
        stops.TAIL_REPORTED,
    ),
    effect=_report_back,
    notes=(_arrival_notes, _flag_withdrawn),
    means=Meaning.LEAVES,
    rings=1,
)


def _as_by_telephone(step: Step[TelephoneState]) -> Message:
    """A train that has entered is running here, so its phase already says so."""
    return step.but(
        guards=tuple(_borrowed(g) for g in step.guards if g is not telephone.NOT_ENTERED)
    )


CANCEL = telephone.CANCEL.but(
    guards=tuple(g.unless(drops_its_offer) for g in _as_by_telephone(telephone.CANCEL).guards),
    effect=lambda m: (
        m.state.without_offer_of(m.post) if drops_its_offer(m) else telephone.CANCEL.effect(m)
    ),
)
CANCEL_ACK = _as_by_telephone(telephone.CANCEL_ACK)
WITHDRAW_ACCEPTANCE = _as_by_telephone(telephone.WITHDRAW_ACCEPTANCE)
STEPS = (OFFER, ACCEPT, REFUSE, DEPART, REPORT_BACK, CANCEL, CANCEL_ACK, WITHDRAW_ACCEPTANCE)
