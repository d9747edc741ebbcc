"""Checks the time that a post writes (A.R.S. II-V art. 411)."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model import clock
from interlock.model.layout import Layout
from interlock.model.operation import Alert, Operation, Role, Settled
from interlock.model.rulebook import Fact, Flag, Move, Note, Step, in_every_book
from interlock.model.state import SectionState
from interlock.model.words import gettext_noop as _

DISCREPANCY = "clock_discrepancy"


def dated_by(call: clock.Call, operation: Operation, layout: Layout) -> Operation:
    """Take an answer's date from its call, not from the line's clock."""
    if operation.dial is None:
        return operation
    return replace(operation, time=clock.nearest(operation.dial, call.written, layout.zone))


def check_times(move: Move[object], call: clock.Call | None) -> Iterable[Note]:
    written, now = move.operation.time, move.operation.now
    if clock.is_late(written, now, move.operation.leeway):
        yield Flag("late")
    if call and clock.clocks_disagree(call, written, now, move.operation.leeway):
        theirs, mine = (
            clock.time_of_day(t, move.layout.zone, seconds=True) for t in (call.written, written)
        )
        says = move.say(
            _("The clocks disagree: {other} wrote {theirs}, {post} wrote {mine} (art. 411)."),
            theirs=theirs,
            mine=mine,
        )
        yield Flag(DISCREPANCY)
        yield Fact("call_time", call.written.isoformat())
        yield Alert(DISCREPANCY, move.section.id, "", says)


CLOCKS_CORRECTED = Step[SectionState](
    op="clocks_corrected",
    label=_("Clocks corrected"),
    says=_("The station master has put the clocks right."),
    roles=(Role.SUPERVISOR,),
    notes=(in_every_book, lambda m: [Settled(DISCREPANCY, m.section.id)]),
)
