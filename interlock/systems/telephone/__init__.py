"""Telephone block, on single and double track.

The letters are the regulation's. Its title on telephone block is lost to us, so the table below
is ours, built from what A.R.S. II-V says of the announcements. It keeps these invariants:

- a track has at most one exchange, about one train, from `A` until it is at rest again;
- only `B` gives permission, and only for the train of that `A`;
- a train that has entered leaves the record only by arriving complete, or by a reset.
"""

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
    "COMPLETE",
    "CZ",
    "DZ",
    "NOT_WITHDRAWN",
    "ORDER",
    "SAME_TRAIN",
    "SLIPS",
    "TABLE",
    "TAIL_SEEN",
    "TELEPHONE",
    "TRAIN",
    "WITHDRAW_ACCEPTANCE",
    "A",
    "Addition",
    "Authority",
    "B",
    "C",
    "Call",
    "ClosureStage",
    "D",
    "Due",
    "End",
    "Exchange",
    "Flag",
    "Grant",
    "Guard",
    "Inside",
    "Layout",
    "Meaning",
    "Move",
    "Note",
    "Order",
    "Phase",
    "Phrase",
    "Section",
    "SectionState",
    "Standing",
    "Step",
    "SystemView",
    "TelephoneState",
    "TrackView",
    "TrainPlace",
    "Turn",
    "X",
    "YesNo",
    "admits",
    "announcements_due",
    "authorities",
    "before_closing",
    "block_article",
    "closed_tracks",
    "closure_helps",
    "describe",
    "flag_withdrawn",
    "in_both_books",
    "in_own_book",
    "in_phase",
    "inside",
    "joined",
    "letters",
    "letting_in",
    "named",
    "onto_bad_track",
    "order_for",
    "ours",
    "place",
    "renumbered",
    "say",
    "signals_article",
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
