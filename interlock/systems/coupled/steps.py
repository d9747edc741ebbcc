"""A train through a section with coupled instruments (A.R.S. II-V art. 405 to 416).

The announcements are those of telephone block. The instruments add locks of their own:

- a block signal opens only on a release from the far post, and once for each release;
- a release is sent only while all the sender's own windows are normal;
- the windows go back to normal only after the train has worked the pedal at the far end.
"""

from dataclasses import replace

from interlock.model.articles import block_article as art
from interlock.model.fields import COMPLETE, TRAIN, YesNo
from interlock.model.rulebook import Grant, Kind, Meaning
from interlock.model.words import gettext_noop as _
from interlock.model.words import joined
from interlock.section import stops
from interlock.systems import telephone
from interlock.systems.coupled.instruments import (
    NORMAL,
    RED,
    WHITE,
    CoupledState,
    Progress,
    Working,
    far,
    own,
    worked,
)
from interlock.systems.coupled.locks import (
    ACCEPTED,
    HEARD,
    IN_TOUCH,
    NOT_ARRIVED,
    RUNNING,
    Handling,
    Lock,
    behind_the_train,
    given_by_bell,
    holds_order,
    in_remedy,
    is_by_telephone,
    lever_normal,
    the_train,
)
from interlock.systems.coupled.remedies import RULE as REMEDIES_RULE
from interlock.systems.telephone import BY, SAME_TRAIN, End, Exchange

A = telephone.A.but(
    guards=(
        *telephone.A.guards,
        HEARD,
        IN_TOUCH,
        Lock(
            "release_held",
            joined(art("413.4, 419 a"), REMEDIES_RULE, by="; "),
            _("the other post holds no unused release"),
            lambda m: far(m).receiver is RED,
            _("{other} holds an unused release, and must give it back first."),
        ),
    )
)

B = telephone.B.but(guards=(*telephone.B.guards, HEARD, IN_TOUCH))

UNBLOCK = Handling(
    op="unblock",
    label=_("Send the release"),
    kind=Kind.PERMISSION,
    says=_("Release sent to {other}."),
    guards=(
        lever_normal("405.3, 413"),
        Lock(
            "windows_not_normal",
            art("405.6, 413"),
            _("all four windows are normal"),
            lambda m: own(m).windows_normal,
            _("Your windows are not all normal: the last release has not come back."),
        ),
        ACCEPTED,
        BY[End.RECEIVER],
        telephone.NOT_WITHDRAWN,
        stops.NOT_STOPPED,
    ),
    effect=lambda m: worked(m, {"sender": RED}, {"receiver": WHITE}),
    concerns=the_train,
    rings=1,
)

OPEN_BLOCK_SIGNAL = Handling(
    op="open_block_signal",
    label=_("Open the block signal"),
    says=_("Block signal opened."),
    guards=(
        Lock(
            "no_release",
            art("405.1"),
            _("the receiver is white"),
            lambda m: own(m).receiver is WHITE,
            _("Your receiver is red: without a release from {other} the block signal is locked."),
        ),
        Lock(
            "one_pull",
            art("405.4"),
            _("the signal has not been opened on this release"),
            lambda m: not own(m).pulled,
            _("The block signal has been opened on this release. One release allows one opening."),
        ),
        ACCEPTED.unless(in_remedy),
        telephone.NOT_WITHDRAWN.unless(in_remedy),
        stops.NOT_STOPPED,
    ),
    effect=lambda m: worked(m, {"block_signal_open": True, "lever_reversed": True, "pulled": True}),
    gives=Grant.SIGNAL,
    concerns=the_train,
)

TRAIN_ENTERS = Handling(
    op="train_enters",
    label=_("Train enters the section"),
    says=_("Train {train} has passed the block signal."),
    fields=(TRAIN,),
    guards=(
        Lock(
            "block_signal_closed",
            art("409, 414"),
            _("the block signal is open, or the train holds an order for it"),
            lambda m: own(m).block_signal_open or holds_order(m, "block"),
            _("Your block signal stands at danger, so no train may pass it."),
        ),
        SAME_TRAIN,
    ),
    effect=lambda m: worked(
        m,
        # A train that enters on an order uses up the opening that art. 406 may have given back.
        {"block_signal_open": False, "pulled": True},
        exchanges=(replace(m.state.exchange, entered=True, withdrawn=False),),
    ),
    notes=(stops.flag_entry_during_stop, telephone.flag_withdrawn),
    means=Meaning.ENTERS,
)

CLOSE_BLOCK_SIGNAL = Handling(
    op="close_block_signal",
    label=_("Close the block signal"),
    says=_("Block signal closed, lever normal."),
    guards=(
        Lock(
            "lever_normal",
            art("409"),
            _("the block lever is reversed"),
            lambda m: own(m).lever_reversed,
            _("The lever of your block signal is already normal."),
        ),
    ),
    effect=lambda m: worked(m, {"block_signal_open": False, "lever_reversed": False}),
    concerns=the_train,
)

BLOCK = Handling(
    op="block",
    label=_("Block behind the train"),
    says=_("Receiver and sender blocked."),
    guards=(
        lever_normal("405.2, 407"),
        Lock(
            "receiver_blocked",
            art("405.5, 409"),
            _("the receiver is white"),
            lambda m: own(m).receiver is WHITE,
            _("Your receiver is already blocked."),
        ),
        Lock(
            "train_not_entered",
            art("409, 414"),
            _("the train has entered"),
            lambda m: m.state.exchange.entered,
            _("No train has entered the section on this release."),
        ).unless(in_remedy),
    ),
    effect=lambda m: worked(
        m,
        {"receiver": RED, "sender": RED, "pulled": False},
        {"control": RED},
        progress=behind_the_train(m, Progress.BLOCKED),
    ),
    concerns=the_train,
)

C = telephone.C.but(
    guards=(
        *telephone.C.guards,
        Lock(
            "not_blocked",
            art("409, 414, 415"),
            _("the post has blocked behind the train"),
            lambda m: m.state.progress is Progress.BLOCKED,
            _("C follows once train {train} has entered and you have blocked behind it."),
        ).unless(is_by_telephone),
    ),
    notes=(
        given_by_bell,
        lambda m: () if m.state.exchange.entered else stops.flag_entry_during_stop(m),
        telephone.flag_withdrawn,
    ),
)

CZ = telephone.CZ.but(notes=(given_by_bell,))

OPEN_END_SIGNAL = Handling(
    op="open_end_signal",
    label=_("Open the end signal"),
    kind=Kind.PERMISSION,
    says=_("End signal opened."),
    guards=(
        RUNNING,
        BY[End.RECEIVER],
        NOT_ARRIVED,
        Lock(
            "end_signal_open",
            art("409"),
            _("the end signal is closed"),
            lambda m: not own(m).end_signal_open,
            _("Your end signal is already open."),
        ),
    ),
    effect=lambda m: worked(m, {"end_signal_open": True}),
    concerns=the_train,
)


def _arrive(move: Working) -> CoupledState:
    if stops.is_divided(move):
        return stops.stopped_as_divided(move.state)
    arrived = replace(move.state.exchange, arrived=True, past_the_pedal=own(move).end_signal_open)
    return replace(move.state, exchanges=(arrived,))


TRAIN_ARRIVES = Handling(
    op="train_arrives",
    label=_("Train arrives"),
    says=lambda m: (
        stops.divided_says(m)
        if stops.is_divided(m)
        else m.say(_("Train {train} has arrived complete, clear of the pedal."))
    ),
    fields=(TRAIN, COMPLETE),
    guards=(
        Lock(
            "pedal_dead",
            art("405.8"),
            _("the end signal is open, or the train holds an order for it"),
            lambda m: own(m).end_signal_open or holds_order(m, "end"),
            _("Your end signal is closed, so the pedal does not act."),
        ),
        RUNNING,
        SAME_TRAIN,
        NOT_ARRIVED,
        stops.TAIL_REPORTED,
    ),
    effect=_arrive,
    notes=(lambda m: stops.divided_notes(m) if stops.is_divided(m) else (),),
    means=Meaning.LEAVES,
)

CLOSE_END_SIGNAL = Handling(
    op="close_end_signal",
    label=_("Close the end signal"),
    says=_("End signal closed."),
    guards=(
        Lock(
            "end_signal_closed",
            art("409"),
            _("the end signal is open"),
            lambda m: own(m).end_signal_open,
            _("Your end signal is already closed."),
        ),
        Lock(
            "pedal_not_cleared",
            art("410"),
            _("the train has arrived, or traffic is stopped"),
            lambda m: m.state.exchange.arrived or m.state.stop is not None,
            _("The end signal stays open until train {train} has cleared the pedal's rail."),
        ),
    ),
    effect=lambda m: worked(m, {"end_signal_open": False}),
    concerns=the_train,
)

TRIP_RELEASE = Handling(
    op="trip_release",
    label=_("Work the trip lock"),
    says=_("The trip lock has tripped."),
    guards=(
        Lock(
            "train_not_arrived",
            art("405.7, 409, 415"),
            _("the train has arrived"),
            lambda m: m.state.exchange.arrived,
            _("No train has arrived complete over the pedal."),
        ),
        Lock(
            "end_signal_open",
            art("405.7, 415"),
            _("the end signal is closed"),
            lambda m: not own(m).end_signal_open,
            _("Close the end signal behind the train first."),
        ),
        Lock(
            "pedal_dead",
            art("405.8"),
            _("the train arrived with the end signal open"),
            lambda m: m.state.exchange.past_the_pedal,
            _("The train came in on a written order, so the pedal did not act. Report the fault."),
        ),
        Lock(
            "control_blocked",
            art("409, 415"),
            _("the control window is red"),
            lambda m: own(m).control is RED,
            _("Your control window is white: there is nothing to give back."),
        ),
        Lock(
            "release_tripped",
            art("409"),
            _("the trip lock is red"),
            lambda m: own(m).release is RED,
            _("The trip lock has already tripped."),
        ),
    ),
    effect=lambda m: worked(m, {"release": WHITE}),
    concerns=the_train,
)

BLOCK_CONTROL = Handling(
    op="block_control",
    label=_("Block the control window"),
    says=_("Control window blocked: both instruments are normal."),
    guards=(
        Lock(
            "release_not_tripped",
            art("405.7, 415"),
            _("the trip lock is white"),
            lambda m: own(m).release is WHITE,
            _("The trip lock is still red, so the control window is locked."),
        ),
    ),
    effect=lambda m: replace(
        m.state, instruments=NORMAL, progress=behind_the_train(m, Progress.GIVEN_BACK)
    ),
    concerns=the_train,
)

D = telephone.D.but(
    guards=(
        *(guard for guard in telephone.D.guards if guard is not telephone.TAIL_SEEN),
        Lock(
            "control_not_blocked",
            art("409, 416"),
            _("the control window has been blocked"),
            lambda m: m.state.progress is Progress.GIVEN_BACK,
            _("D follows once train {train} has arrived and the control window is blocked."),
        ).unless(is_by_telephone),
        telephone.TAIL_SEEN,
    )
)

DZ = telephone.DZ.but(
    effect=lambda m: replace(m.state, exchanges=(Exchange(),), progress=Progress.NOT_BLOCKED)
)

CANCEL = telephone.CANCEL.but(
    fields=(
        TRAIN,
        YesNo(
            "at_danger", _("My block signal stands at danger"), required=False, always_asked=True
        ),
    ),
    guards=(
        *telephone.CANCEL.guards,
        replace(lever_normal("409"), rule=telephone.ORDER),
        Lock(
            "signal_not_at_danger",
            telephone.ORDER,
            _("the block signal is not said to be open"),
            lambda m: m.given("at_danger") is not False,
            _("Put your block signal to danger before you cancel the train."),
        ),
    ),
)

ANNOUNCEMENTS = (A, B, telephone.X, C, CZ, D, DZ, CANCEL, telephone.CANCEL_ACK)
INSTRUMENT_STEPS = (
    *(UNBLOCK, OPEN_BLOCK_SIGNAL, TRAIN_ENTERS, CLOSE_BLOCK_SIGNAL, BLOCK),
    *(OPEN_END_SIGNAL, TRAIN_ARRIVES, CLOSE_END_SIGNAL, TRIP_RELEASE, BLOCK_CONTROL),
)
