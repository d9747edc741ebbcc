"""Zugmeldung, the short German procedure, on single and double track.

The sequence follows public accounts of DB's Ril 408 and of module meetings. We have not read the
regulation, so a refusal cites our own manual. It keeps the invariants of telephone block, but:

- a refused offer waits, and can be accepted later. It is no authority;
- no message is acknowledged, and a section may leave the departure out;
- on double track no train is offered. A tied lever or an order holds the track for its train.
"""

from interlock.model.layout import DOUBLE, SINGLE
from interlock.model.system import System
from interlock.model.words import gettext_noop as _
from interlock.section import faults, stops
from interlock.section.timekeeping import CLOCKS_CORRECTED
from interlock.systems import telephone
from interlock.systems.telephone.exchanges import put_to_rest
from interlock.systems.zugmeldung import guidance, messages, offers, permissions

ZUGMELDUNG = System[offers.ZugmeldungState](
    name="zugmeldung",
    label=_("Zugmeldung (German)"),
    drawing="telephone",
    tracks=(SINGLE, DOUBLE),
    options=(offers.DEPARTURES,),
    leaves_out=offers.leaves_out,
    steps=(
        *messages.STEPS,
        *stops.stop_steps(offers.reset),
        *(CLOCKS_CORRECTED, faults.REPORT_FAULT, faults.REPAIR),
    ),
    at_rest=offers.at_rest,
    due=guidance.due,
    inside=telephone.inside,
    describe=guidance.describe,
    standing=guidance.standing,
    track_of=offers.track_of,
    named=offers.named,
    renumbered=offers.renumbered,
    authorities=telephone.authorities,
    order_for=permissions.order_for,
    order_guards=(telephone.letting_in(permissions.admits),),
    admits=permissions.admits,
    onto_bad_track=permissions.onto_bad_track,
    put_to_rest=put_to_rest,
    before_closing=telephone.before_closing,
    closure_helps=permissions.closure_helps,
    own_rule=messages.RULE,
)
