"""Telephone block, on single and double track.

The letters are the regulation's. Its title on telephone block is lost to us, so the table below
is ours, built from what A.R.S. II-V says of the announcements. It keeps these invariants:

- a track has at most one exchange, about one train, from `A` until it is at rest again;
- only `B` gives permission, and only for the train of that `A`;
- a train that has entered leaves the record only by arriving complete, or by a reset.
"""

from interlock.model.layout import DOUBLE, SINGLE
from interlock.model.system import System
from interlock.model.words import gettext_noop as _
from interlock.section import faults, stops
from interlock.section.timekeeping import CLOCKS_CORRECTED
from interlock.systems.telephone.announcements import (
    BY,
    CANCEL,
    CANCEL_ACK,
    CZ,
    DZ,
    NOT_WITHDRAWN,
    ORDER,
    SAME_TRAIN,
    SLIPS,
    TAIL_SEEN,
    WITHDRAW_ACCEPTANCE,
    A,
    B,
    C,
    D,
    X,
    flag_withdrawn,
    in_phase,
)
from interlock.systems.telephone.exchanges import (
    TABLE,
    End,
    Exchange,
    Phase,
    TelephoneState,
    at_rest,
    named,
    put_to_rest,
    renumbered,
    reset,
    track_of,
)
from interlock.systems.telephone.guidance import (
    announcements_due,
    describe,
    due,
    inside,
    letters,
    standing_by_track,
)
from interlock.systems.telephone.permissions import (
    admits,
    authorities,
    before_closing,
    closure_helps,
    letting_in,
    onto_bad_track,
    order_for,
)

# Other systems build on these.
__all__ = [
    "BY",
    "CANCEL",
    "CANCEL_ACK",
    "CZ",
    "DZ",
    "NOT_WITHDRAWN",
    "ORDER",
    "SAME_TRAIN",
    "SLIPS",
    "TABLE",
    "TAIL_SEEN",
    "TELEPHONE",
    "WITHDRAW_ACCEPTANCE",
    "A",
    "B",
    "C",
    "D",
    "End",
    "Exchange",
    "Phase",
    "TelephoneState",
    "X",
    "admits",
    "announcements_due",
    "authorities",
    "before_closing",
    "closure_helps",
    "describe",
    "flag_withdrawn",
    "in_phase",
    "inside",
    "letters",
    "letting_in",
    "named",
    "onto_bad_track",
    "order_for",
    "renumbered",
    "standing_by_track",
    "track_of",
]

TELEPHONE = System(
    name="telephone",
    label=_("Telephone block"),
    drawing="telephone",
    tracks=(SINGLE, DOUBLE),
    steps=(
        *(A, B, X, C, CZ, D, DZ, CANCEL, CANCEL_ACK, WITHDRAW_ACCEPTANCE),
        *stops.stop_steps(reset),
        *(CLOCKS_CORRECTED, faults.REPORT_FAULT, faults.REPAIR),
    ),
    at_rest=at_rest,
    due=due,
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
    put_to_rest=put_to_rest,
    before_closing=before_closing,
    closure_helps=closure_helps,
    letters=letters,
    standing=standing_by_track,
)
