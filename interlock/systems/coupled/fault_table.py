"""Finds the article for a fault report (A.R.S. II-V art. 406, and 419 to 422).

The train runs from post P to post Q. `remedies` lists each row's remedy by article. A row without
one means telephone block.
"""

from collections.abc import Callable
from dataclasses import dataclass

from interlock.model.layout import Section
from interlock.model.words import gettext_noop as _
from interlock.systems.coupled.instruments import (
    RED,
    WHITE,
    Colour,
    CoupledState,
    Instrument,
    Progress,
)
from interlock.systems.telephone import Phase

P, Q, EITHER = "P", "Q", "PQ"


@dataclass(frozen=True)
class Moment:
    words: str
    holds: Callable[[CoupledState, Instrument, Instrument], bool]
    """Takes the state and the instruments at P and Q."""


AT_REST = Moment(
    _("at rest, windows normal"),
    lambda s, p, q: s.exchange.phase is Phase.AT_REST and p.windows_normal and q.windows_normal,
)
RELEASED = Moment(
    _("train accepted and released, signal not yet opened"),
    lambda s, p, q: s.exchange.phase is Phase.ACCEPTED and p.receiver is WHITE and not p.pulled,
)
CLOSED_TOO_SOON = Moment(
    _("train accepted and not entered, signal opened and closed again"),
    lambda s, p, q: (
        s.exchange.phase is Phase.ACCEPTED
        and not s.exchange.entered
        and p.pulled
        and not p.lever_reversed
    ),
)
BLOCKED = Moment(
    _("blocked behind the train, end signal closed, train not arrived"),
    lambda s, p, q: (
        s.progress is Progress.BLOCKED and not q.end_signal_open and not s.exchange.arrived
    ),
)
ARRIVED = Moment(
    _("train arrived, end signal closed, trip lock not yet tripped"),
    lambda s, p, q: (
        s.progress is Progress.BLOCKED
        and s.exchange.arrived
        and not q.end_signal_open
        and q.release is RED
    ),
)
GIVEN_BACK = Moment(
    _("control window blocked, before Dz"), lambda s, p, q: s.progress is Progress.GIVEN_BACK
)


@dataclass(frozen=True)
class Fault:
    article: str
    part: str
    by: str
    moment: Moment
    shows: Colour | None
    says: str


# fmt: off
FAULTS = (
    #     article  part           by      moment           shows
    Fault("419 a", "receiver",    EITHER, AT_REST,         WHITE,
          _("The receiver at {post} is white, though no release was asked for.")),
    Fault("419 b", "receiver",    P,      RELEASED,        RED,
          _("The receiver at {post} stays red, though the release was sent.")),
    Fault("419 c", "receiver",    P,      BLOCKED,         WHITE,
          _("The receiver at {post} stays white on blocking.")),
    Fault("420 a", "sender",      Q,      RELEASED,        WHITE,
          _("The sender at {post} stays white on sending the release.")),
    Fault("420 b", "sender",      P,      BLOCKED,         WHITE,
          _("The sender at {post} stays white on blocking.")),
    Fault("420 c", "sender",      EITHER, GIVEN_BACK,      RED,
          _("The sender at {post} stays red, though the control window was blocked.")),
    Fault("421 a", "control",     Q,      BLOCKED,         WHITE,
          _("The control window at {post} stays white, though {other} has blocked.")),
    Fault("421 b", "control",     Q,      GIVEN_BACK,      RED,
          _("The control window at {post} stays red on blocking.")),
    Fault("422 a", "release",     Q,      GIVEN_BACK,      WHITE,
          _("Trip lock out of order at {post}: it stays tripped.")),
    Fault("422 b", "release",     Q,      ARRIVED,         RED,
          _("The trip lock at {post} does not trip, and the pedal's rail is seen to be clear.")),
    Fault("406",   "signal_lock", P,      CLOSED_TOO_SOON, None,
          _("The block signal at {post} was closed before the train, and is locked.")),
)
# fmt: on

ANY_OTHER = "418"
"""A report at any other moment or during a remedy means telephone block (ours)."""


def fault_for(section: Section, state: CoupledState, post: str, part: str) -> Fault | None:
    if state.remedy or state.by_telephone:
        return None
    sender = state.exchange.sender or post
    at_p, at_q = state.at(section, sender), state.at(section, section.far_end(sender))
    reporter = P if post == sender else Q
    for fault in FAULTS:
        if fault.part == part and reporter in fault.by and fault.moment.holds(state, at_p, at_q):
            return fault
    return None
