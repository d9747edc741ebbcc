"""Telephone block, on single and double track.

The letters are the regulation's. Its title on telephone block is lost to us, so the table below
is ours, built from what A.R.S. II-V says of the announcements. It keeps these invariants:

- a track has at most one exchange, about one train, from `A` until it is at rest again;
- only `B` gives permission, and only for the train of that `A`;
- a train that has entered leaves the record only by arriving complete, or by a reset.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, TypeVar

from interlock.model.articles import block_article, ours, signals_article
from interlock.model.clock import Call
from interlock.model.fields import COMPLETE, TRAIN, YesNo
from interlock.model.layout import DOUBLE, SINGLE, Layout, Section
from interlock.model.rulebook import (
    Addition,
    Due,
    Flag,
    Grant,
    Guard,
    Meaning,
    Move,
    Note,
    Step,
    Turn,
    in_own_book,
)
from interlock.model.rulebook import in_every_book as in_both_books
from interlock.model.state import ClosureStage, Order, SectionState
from interlock.model.system import Authority, Inside, System
from interlock.model.views import Standing, SystemView, TrackView, TrainPlace, place
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.section import closed_tracks, faults, stops
from interlock.section.timekeeping import CLOCKS_CORRECTED

ORDER = joined(block_article("409"), ours(_("Telephone block")), by="; ")
SLIPS = ours(_("Putting a slip right"))


class Phase(StrEnum):
    AT_REST = "at_rest"
    ASKED = "asked"
    ACCEPTED = "accepted"
    ANNOUNCED = "announced"
    RUNNING = "running"
    CLEARED = "cleared"
    CANCELLING = "cancelling"


class End(StrEnum):
    SENDER = "sender"
    RECEIVER = "receiver"


# fmt: off
TABLE: dict[str, tuple[End, tuple[Phase, ...], Phase]] = {
    # op           by            the track must be               it becomes
    "A":          (End.SENDER,   (Phase.AT_REST,),               Phase.ASKED),
    "B":          (End.RECEIVER, (Phase.ASKED,),                 Phase.ACCEPTED),
    "X":          (End.RECEIVER, (Phase.ASKED,),                 Phase.AT_REST),
    "C":          (End.SENDER,   (Phase.ACCEPTED,),              Phase.ANNOUNCED),
    "Cz":         (End.RECEIVER, (Phase.ANNOUNCED,),             Phase.RUNNING),
    "D":          (End.RECEIVER, (Phase.RUNNING,),               Phase.CLEARED),
    "Dz":         (End.SENDER,   (Phase.CLEARED,),               Phase.AT_REST),
    "cancel":     (End.SENDER,   (Phase.ASKED, Phase.ACCEPTED),  Phase.CANCELLING),
    "cancel_ack": (End.RECEIVER, (Phase.CANCELLING,),            Phase.AT_REST),
    "withdraw_acceptance": (End.RECEIVER, (Phase.ACCEPTED,),     Phase.ACCEPTED),
}
# fmt: on
PASSAGE = ("A", "B", "C", "Cz", "D", "Dz")
LETTERS = (*PASSAGE, "X")

STANDING = {
    Phase.AT_REST: _("No train has been offered."),
    Phase.ASKED: _("{sender} has offered train {train}."),
    Phase.ACCEPTED: _("{receiver} has accepted train {train}."),
    Phase.ANNOUNCED: _("{sender} has announced train {train} in the section."),
    Phase.RUNNING: _("Train {train} is under way to {receiver}."),
    Phase.CLEARED: _("{receiver} has reported train {train} out of the section."),
    Phase.CANCELLING: _("{sender} has cancelled train {train}."),
}


@dataclass(frozen=True)
class Exchange:
    phase: Phase = Phase.AT_REST
    train: str = ""
    sender: str = ""
    entered: bool = False
    arrived: bool = False
    call: Call | None = None
    withdrawn: bool = False
    """The receiver has taken its acceptance back, and the train has not entered."""
    past_the_pedal: bool = True
    """This is false if the train arrived on a written order, so that the pedal did not act."""

    @property
    def inside(self) -> bool:
        return self.entered and not self.arrived

    @property
    def awaited(self) -> bool:
        """The train holds an acceptance that it has not used."""
        return self.phase is Phase.ACCEPTED and not (self.entered or self.withdrawn)


@dataclass(frozen=True)
class TelephoneState(SectionState):
    exchanges: tuple[Exchange, ...] = (Exchange(),)
    """Single track has one. Double track has one for each sending post."""


T = TypeVar("T", bound=TelephoneState)
Announcing = Move[TelephoneState]


def _only_track(section: Section, state: TelephoneState) -> int | None:
    """While one track of two is closed, the other is worked as single track (art. 115bis)."""
    if section.track == SINGLE:
        return 0
    closed = [each.track for each in state.closures if each.stage is ClosureStage.CLOSED]
    # The exchanges are in the order of their senders, and a track is named after its receiver.
    return section.posts.index(closed[0]) if len(closed) == 1 else None


def _track(move: Announcing) -> int:
    if (only := _only_track(move.section, move.state)) is not None:
        return only
    # The posts' roles are fixed on double track, so the operation tells which track it means.
    by_sender = TABLE[move.operation.op][0] is End.SENDER
    return move.section.posts.index(move.post if by_sender else move.other)


def exchange(move: Announcing) -> Exchange:
    return move.state.exchanges[_track(move)]


def with_exchange(move: Move[T], changed: Exchange) -> T:
    exchanges = list(move.state.exchanges)
    exchanges[_track(move)] = changed
    return replace(move.state, exchanges=tuple(exchanges))


def standing(layout: Layout, section: Section, current: Exchange) -> Phrase:
    if current.phase is Phase.AT_REST:
        return say(STANDING[Phase.AT_REST])
    sender, receiver = layout.posts[current.sender], layout.posts[section.far_end(current.sender)]
    text = STANDING[current.phase]
    if current.arrived and current.phase is Phase.RUNNING:
        text = _("Train {train} has arrived at {receiver}.")
    elif current.withdrawn:
        text = _("{receiver} has withdrawn its acceptance of train {train}.")
    elif current.entered and current.phase is Phase.ACCEPTED:
        text = _("Train {train} has entered the section at {sender}.")
    return say(text, sender=sender.name, receiver=receiver.name, train=current.train)


def in_phase(
    *phases: Phase, needs: str, rule: Phrase = ORDER, says: str = _("That is out of turn.")
) -> Guard[TelephoneState]:
    return Guard(
        "out_of_order",
        rule,
        needs,
        lambda m: exchange(m).phase in phases,
        lambda m: joined(say(says), standing(m.layout, m.section, exchange(m))),
    )


BY = {
    End.SENDER: Guard[TelephoneState](
        "not_the_sender",
        ORDER,
        _("the train leaves this post"),
        lambda m: exchange(m).sender == m.post,
        lambda m: m.say(
            _("Train {train} leaves from {other}, and this step is theirs."),
            train=exchange(m).train,
        ),
    ),
    End.RECEIVER: Guard[TelephoneState](
        "not_the_receiver",
        ORDER,
        _("the train runs towards this post"),
        lambda m: exchange(m).sender != m.post,
        lambda m: m.say(
            _("Train {train} runs towards {other}, and this step is theirs."),
            train=exchange(m).train,
        ),
    ),
}
SAME_TRAIN = Guard[TelephoneState](
    "wrong_train",
    ORDER,
    _("it names the train that was offered"),
    lambda m: exchange(m).train == m.train,
    lambda m: m.say(
        _("The train on this track is {offered}, not {train}."), offered=exchange(m).train
    ),
)
NOT_ENTERED = Guard[TelephoneState](
    "train_has_entered",
    ORDER,
    _("the train has not entered"),
    lambda m: not exchange(m).entered,
    lambda m: m.say(_("Train {train} has entered the section."), train=exchange(m).train),
)
NOT_WITHDRAWN = Guard[TelephoneState](
    "acceptance_withdrawn",
    SLIPS,
    _("the acceptance has not been withdrawn"),
    lambda m: not exchange(m).withdrawn,
    lambda m: m.say(_("The acceptance of train {train} is withdrawn."), train=exchange(m).train),
)
NOT_DIVIDED = Guard[TelephoneState](
    "train_incomplete",
    stops.TAIL_SIGNAL,
    _("the train is not reported incomplete"),
    lambda m: not stops.is_divided(m),
    _("Without its tail signal, part of train {train} may still be in the section."),
)
TAIL_SEEN = Guard[TelephoneState](
    stops.TAIL_REPORTED.code,
    stops.TAIL_SIGNAL,
    _("the tail signal was seen, now or at the recorded arrival"),
    lambda m: stops.TAIL_REPORTED.holds(m) or exchange(m).arrived,
    stops.TAIL_REPORTED.says,
)


WRONG_LINE = YesNo(
    "wrong_line",
    _("By the wrong line"),
    required=False,
    applies=lambda layout, post, section: layout.sections[section].track == DOUBLE,
)
SAYS_WRONG_LINE = Guard[TelephoneState](
    "wrong_line",
    joined(signals_article("115bis"), closed_tracks.RULE, by="; "),
    _("it says `wrong_line` if the train runs against the track's direction, and only then"),
    lambda m: (
        not (m.given("wrong_line") or m.state.closures)
        or bool(m.given("wrong_line")) == _against_the_track(m)
    ),
    lambda m: m.say(
        _("Only a train whose own track is closed, on double track, goes by the wrong line.")
        if m.given("wrong_line")
        else _("The track towards {other} is closed. Offer the train by the wrong line.")
    ),
)


def _by_the_wrong_line(move: Announcing) -> Iterable[Note]:
    if move.state.closures and _against_the_track(move):
        yield Addition(say(_("By the wrong line.")))


def flag_withdrawn(move: Announcing) -> Iterable[Note]:
    if exchange(move).withdrawn:
        yield Flag("acceptance_withdrawn")


def _announcement(
    op: str,
    *,
    needs: str,
    also: tuple[Guard[TelephoneState], ...] = (),
    answer_to: str = "",
    change: Callable[[Announcing], dict[str, Any]] = lambda move: {},
    **declared: Any,
) -> Step[TelephoneState]:
    by, before, after = TABLE[op]
    ours_to_say = () if Phase.AT_REST in before else (BY[by], SAME_TRAIN)

    def effect(move: Announcing) -> TelephoneState:
        if after is Phase.AT_REST:
            return with_exchange(move, Exchange())
        call = None if answer_to else move.call
        return with_exchange(
            move, replace(exchange(move), phase=after, **{"call": call, **change(move)})
        )

    defaults: dict[str, Any] = {"fields": (TRAIN,), "notes": (in_both_books,), "rings": 1}
    return Step(
        op=op,
        guards=(in_phase(*before, needs=needs), *ours_to_say, *also),
        effect=effect,
        answers=(lambda m: exchange(m).call) if answer_to else None,
        answer_to=(answer_to,) if answer_to else (),
        letter=op if op in LETTERS else "",
        **(defaults | declared),
    )


A = _announcement(
    "A",
    label=_("Offer train"),
    says=_("May train {train} come to {other}?"),
    needs=_("the track is at rest"),
    also=(stops.NOT_STOPPED, SAYS_WRONG_LINE),
    fields=(TRAIN, WRONG_LINE),
    notes=(in_both_books, _by_the_wrong_line),
    means=Meaning.OFFERS,
    change=lambda m: {"train": m.train, "sender": m.post},
)
B = _announcement(
    "B",
    label=_("Accept train"),
    says=_("Yes, train {train} may come to {post}."),
    needs=_("a train has been offered"),
    also=(stops.NOT_STOPPED,),
    means=Meaning.ACCEPTS,
    gives=Grant.ACCEPTANCE,
    notes=(in_both_books, _by_the_wrong_line),
    answer_to="A",
)
X = _announcement(
    "X",
    label=_("Refuse train"),
    says=_("No, train {train} may not come to {post}."),
    needs=_("a train has been offered"),
    means=Meaning.REFUSES,
    answer_to="A",
)
C = _announcement(
    "C",
    label=_("Announce the train"),
    says=_("Train {train} has entered the section at {post}."),
    needs=_("the train has been accepted"),
    change=lambda m: {"entered": True, "withdrawn": False},
    notes=(in_both_books, stops.flag_entry_during_stop, flag_withdrawn),
    means=Meaning.ENTERS,
)
CZ = _announcement(
    "Cz",
    label=_("Acknowledge C"),
    says=_("Understood: train {train} is in the section."),
    needs=_("C has been given"),
    answer_to="C",
)
D = _announcement(
    "D",
    label=_("Report the train out"),
    says=_("Train {train} has left the section complete at {post}."),
    fields=(TRAIN, COMPLETE),
    needs=_("the train is running"),
    also=(NOT_DIVIDED, TAIL_SEEN),
    change=lambda m: {"arrived": True},
    notes=(in_own_book,),
    means=Meaning.LEAVES,
    rings=3,
)
DZ = _announcement(
    "Dz",
    label=_("Acknowledge D"),
    says=_("Understood: train {train} has left the section at {other}."),
    needs=_("D has been given"),
    answer_to="D",
    notes=(in_own_book,),
)
CANCEL = _announcement(
    "cancel",
    label=_("Cancel train"),
    says=_("Train {train} will not run to {other}."),
    needs=_("the train has been offered or accepted"),
    also=(NOT_ENTERED,),
    change=lambda m: {"withdrawn": False},
    means=Meaning.CANCELS,
)
CANCEL_ACK = _announcement(
    "cancel_ack",
    label=_("Acknowledge cancellation"),
    says=_("Understood: train {train} will not run."),
    needs=_("the train has been cancelled"),
    answer_to="cancel",
)


WITHDRAW_ACCEPTANCE = _announcement(
    "withdraw_acceptance",
    label=_("Withdraw the acceptance"),
    says=_("Train {train} may not come to {post} after all. The acceptance is withdrawn."),
    needs=_("the train has been accepted"),
    also=(NOT_ENTERED, NOT_WITHDRAWN),
    change=lambda m: {"withdrawn": True, "call": None},
    means=Meaning.WITHDRAWS,
)


def at_rest(section: Section) -> TelephoneState:
    return TelephoneState(exchanges=(Exchange(),) * (2 if section.track == DOUBLE else 1))


def tracks(section: Section, state: TelephoneState) -> dict[str, Exchange]:
    """Key the tracks by name: `single`, or the post that their trains run towards."""
    names = (SINGLE,) if section.track == SINGLE else reversed(section.posts)
    return dict(zip(names, state.exchanges, strict=True))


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
            due = Due(post, op, track, current.train, turn=turn, since=since)
            if op == "D" and not current.arrived:
                label = say(_("Report it out, tail signal seen"))
                yield replace(due, fields={"complete": True}, label=label)
                yield stops.divided_instead(due)
            else:
                yield due


def _by_the_wrong_line_due(
    section: Section, state: TelephoneState, track: str, current: Exchange
) -> Iterable[Due]:
    """A train against the track leaves from the post after which the track is named."""
    if section.track == SINGLE or _only_track(section, state) is None:
        return
    if current.phase is Phase.AT_REST:
        label = say(_("Offer by the wrong line"))
        yield Due(track, "A", track, fields={"wrong_line": True}, turn=Turn.OPEN, label=label)
    elif current.sender == track and current.awaited and not state.order_at(track, track):
        fields, label = {"form": "422", "signal": "block"}, say(_("Hand the driver an E.S. 422"))
        yield Due(track, "issue_order", track, current.train, fields, label=label)


def _due(layout: Layout, section: Section, state: TelephoneState) -> Iterable[Due]:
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


def track_of(move: Announcing) -> str:
    if move.section.track == DOUBLE and move.operation.op not in TABLE:
        return ""
    return list(tracks(move.section, move.state))[_track(move)]


def _against_the_track(move: Announcing) -> bool:
    """Check if the train of this announcement runs against its track's direction."""
    sender = move.post if TABLE[move.operation.op][0] is End.SENDER else move.other
    return track_of(move) == sender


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


def _put_to_rest(section: Section, state: TelephoneState, track: str, seal: bool) -> TelephoneState:
    rested = (Exchange() if name == track else e for name, e in tracks(section, state).items())
    return replace(state, exchanges=tuple(rested))


def named(state: TelephoneState) -> set[str]:
    return {each.train for each in state.exchanges if each.train}


def renumbered(state: T, old: str, new: str) -> T:
    exchanges = (replace(e, train=new) if e.train == old else e for e in state.exchanges)
    return replace(state, exchanges=tuple(exchanges))


def authorities(section: Section, state: TelephoneState) -> Iterable[Authority]:
    """A withdrawn acceptance counts until the sender cancels: its driver may not know yet."""
    for track, each in tracks(section, state).items():
        if each.phase is Phase.ACCEPTED and not each.entered:
            yield Authority(Grant.ACCEPTANCE, track, each.sender, each.train)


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


def _reset(section: Section, state: TelephoneState) -> TelephoneState:
    return replace(at_rest(section), faults=state.faults, **state.lasting())


TELEPHONE = System(
    name="telephone",
    label=_("Telephone block"),
    drawing="telephone",
    tracks=(SINGLE, DOUBLE),
    steps=(
        *(A, B, X, C, CZ, D, DZ, CANCEL, CANCEL_ACK, WITHDRAW_ACCEPTANCE),
        *stops.stop_steps(_reset),
        *(CLOCKS_CORRECTED, faults.REPORT_FAULT, faults.REPAIR),
    ),
    at_rest=at_rest,
    due=_due,
    inside=inside,
    describe=describe,
    track_of=track_of,
    named=named,
    renumbered=renumbered,
    authorities=authorities,
    order_for=order_for,
    order_guards=(letting_in(admits),),
    admits=admits,
    onto_bad_track=onto_bad_track,
    put_to_rest=_put_to_rest,
    before_closing=before_closing,
    closure_helps=closure_helps,
    letters=letters,
    standing=standing_by_track,
)
