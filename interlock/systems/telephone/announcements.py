"""The announcements as steps, with their guards."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from interlock.model.articles import block_article, ours, signals_article
from interlock.model.fields import COMPLETE, TRAIN, YesNo
from interlock.model.layout import DOUBLE
from interlock.model.rulebook import (
    Addition,
    Flag,
    Grant,
    Guard,
    Meaning,
    Note,
    Step,
    in_own_book,
)
from interlock.model.rulebook import in_every_book as in_both_books
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.section import closed_tracks, stops
from interlock.systems.telephone.exchanges import (
    LETTERS,
    TABLE,
    Announcing,
    End,
    Exchange,
    Phase,
    TelephoneState,
    against_the_track,
    exchange,
    standing,
    with_exchange,
)

ORDER = joined(block_article("409"), ours(_("Telephone block")), by="; ")
SLIPS = ours(_("Putting a slip right"))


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
        or bool(m.given("wrong_line")) == against_the_track(m)
    ),
    lambda m: m.say(
        _("Only a train whose own track is closed, on double track, goes by the wrong line.")
        if m.given("wrong_line")
        else _("The track towards {other} is closed. Offer the train by the wrong line.")
    ),
)


def _by_the_wrong_line(move: Announcing) -> Iterable[Note]:
    if move.state.closures and against_the_track(move):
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
