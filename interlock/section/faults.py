"""Records faults that have no prescribed remedy, with an alert until the repair."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.fields import Label
from interlock.model.operation import Alert, Role, Settled
from interlock.model.rulebook import Guard, Move, Note, Step, in_every_book
from interlock.model.state import SectionState, including
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _
from interlock.section.stops import STAFF

RULE = ours(_("Fault reports"))
SEAL_BROKEN = "seal_broken"
PART = Label("part", _("Part"), longest=40, required=False)


def _part(move: Move[SectionState]) -> str:
    return str(move.given("part") or "").lower()


def _report_says(move: Move[SectionState]) -> Phrase:
    return move.say(_("Fault at {post}: {part}.") if _part(move) else _("Fault at {post}."))


def _raise_alert(move: Move[SectionState]) -> Iterable[Note]:
    yield Alert("fault", move.section.id, _part(move), _report_says(move))


REPORT_FAULT = Step[SectionState](
    op="report_fault",
    label=_("Report a fault"),
    says=_report_says,
    fields=(PART,),
    roles=STAFF,
    effect=lambda m: replace(m.state, faults=including(m.state.faults, _part(m))),
    notes=(in_every_book, _raise_alert),
    rings=1,
)

REPAIR = Step[SectionState](
    op="repair",
    label=_("Record the repair"),
    says=lambda m: m.say(_("Repaired: {part}.") if _part(m) else _("All faults are repaired.")),
    fields=(PART,),
    roles=(Role.TECHNICIAN,),
    guards=(
        Guard(
            "no_fault",
            RULE,
            _("that fault is open"),
            lambda m: _part(m) in m.state.faults if _part(m) else bool(m.state.faults),
            _("No such fault has been reported."),
        ),
    ),
    effect=lambda m: replace(
        m.state, faults=including(m.state.faults, _part(m), present=False) if _part(m) else ()
    ),
    notes=(in_every_book, lambda m: [Settled("fault", m.section.id, _part(m) or None)]),
)
