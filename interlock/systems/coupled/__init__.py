"""Single-track block with coupled instruments (A.R.S. Bundel II, Titel V)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from interlock import faults, stops
from interlock.layout import SINGLE, Layout, Section
from interlock.rulebook import Due, System, Turn
from interlock.systems import telephone
from interlock.systems.coupled import working
from interlock.systems.coupled.instruments import CoupledState
from interlock.timekeeping import CLOCKS_CORRECTED
from interlock.words import gettext_noop as _

# The instrument steps in the order of art. 412 to 416, each with whether it can follow on without
# a new look at the track. The locks decide which of them is due.
_AT_SENDER = {
    "open_block_signal": False,
    "train_enters": False,
    "close_block_signal": True,
    "block": True,
}
_AT_RECEIVER = {
    "unblock": True,
    "open_end_signal": False,
    "train_arrives": False,
    "close_end_signal": True,
    "trip_release": True,
    "block_control": True,
}


def _instrument_steps(section: Section, state: CoupledState) -> Iterable[Due]:
    current = state.exchange
    ends = ((current.sender, _AT_SENDER), (section.far_end(current.sender), _AT_RECEIVER))
    # At an open block signal the train is awaited, unless traffic is stopped: then close it.
    unwanted = "train_enters" if state.stop or current.entered else "close_block_signal"
    for post, steps in ends:
        for op, follows_on in steps.items():
            turn = Turn.INSTEAD if op == unwanted else Turn.DUE
            due = Due(post, op, SINGLE, current.train, turn=turn, follows_on=follows_on)
            if op == "train_arrives":
                yield replace(due, fields={"complete": True}, label=_("Train arrives complete"))
                label = _("No tail signal: stop traffic")
                yield replace(due, fields={"complete": False}, turn=Turn.INSTEAD, label=label)
            else:
                yield due


def _due(layout: Layout, section: Section, state: CoupledState) -> Iterable[Due]:
    if state.exchange.train:
        yield from _instrument_steps(section, state)
    for due in telephone.announcements_due(section, SINGLE, state.exchange):
        if due.op != "stop_traffic":
            yield replace(due, follows_on=due.op in ("C", "D"))


def _describe(section: Section, state: CoupledState) -> dict[str, Any]:
    described = telephone.describe(section, state)
    instruments = dict(zip(section.posts, state.instruments, strict=True))
    described["tracks"][SINGLE] |= {
        "windows": {post: instrument.windows for post, instrument in instruments.items()},
        "signals": {
            post: {
                "block": "open" if instrument.block_signal_open else "closed",
                "end": "open" if instrument.end_signal_open else "closed",
                "lever": "reverse" if instrument.lever_reversed else "normal",
                "pulled": instrument.pulled,
            }
            for post, instrument in instruments.items()
        },
    }
    return described | {"working": "instruments"}


def _reset(section: Section, state: CoupledState) -> CoupledState:
    return CoupledState(faults=state.faults)


COUPLED = System(
    name="coupled",
    label=_("Coupled instruments"),
    tracks=(SINGLE,),
    steps=(
        *working.STEPS,
        *stops.stop_steps(_reset),
        *(CLOCKS_CORRECTED, faults.REPORT_FAULT, faults.REPAIR),
    ),
    at_rest=lambda section: CoupledState(),
    due=_due,
    inside=telephone.inside,
    describe=_describe,
    standing=telephone.standing_by_track,
)
