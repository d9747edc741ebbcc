"""Bad track: a restriction on a section of any block system (A.R.S. I-II art. 117, 120, 121)."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from interlock.model.articles import ours, signals_article
from interlock.model.fields import KM, TEXT, Choice, Number, YesNo
from interlock.model.layout import Layout, Section
from interlock.model.operation import Alert, Role, Settled
from interlock.model.rulebook import Fact, Guard, Move, Note, Step, in_every_book
from interlock.model.state import Restriction, SectionState, including
from interlock.model.system import Reminder
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.section.stops import STAFF

RULE = signals_article("120")
OWN_RULE = ours(_("Bad track"))
NOTICE_TO_DRIVERS = timedelta(hours=24)
LONGEST_WITH_HAND_SIGNALS = timedelta(days=3)
SLOW_APPROACH = 40
BOARDS_DUE = "speed_boards_due"
BOARDS_DUE_SAYS = _(
    "The bad track on {section} lasts over three days: boards and a speed notice are due."
)

TOLD = Choice(
    "told",
    _("Who has been told"),
    {
        "post_in_rear": _("the post in rear"),
        "track_master": _("the track master"),
        "depots": _("the depots"),
        "drivers": _("the drivers"),
    },
)
OnSection = Move[SectionState]


def _restriction(move: OnSection) -> Restriction:
    assert move.state.restriction is not None
    return move.state.restriction


def drivers_know(restriction: Restriction, now: datetime) -> bool:
    """The 24 hours run from the telegram to the depots. Older entries did not keep its time."""
    sent = restriction.depots_told or restriction.since
    return "depots" in restriction.told and now - sent >= NOTICE_TO_DRIVERS


def _telegram_to_the_depots(move: OnSection) -> Iterable[Note]:
    if move.given("told") == "depots" and "depots" not in _restriction(move).told:
        yield Fact("starts_24_hours", True)


def _tell(move: OnSection) -> SectionState:
    sent = {"depots_told": move.operation.time} if "starts_24_hours" in move.facts else {}
    return _changed(move, told=including(_restriction(move).told, move.given("told")), **sent)


def _changed(move: OnSection, **changes: Any) -> SectionState:
    return replace(move.state, restriction=replace(_restriction(move), **changes))


def _report(move: OnSection) -> SectionState:
    """A second report widens the zone, so existing signals no longer cover it."""
    before = move.state.restriction or Restriction(move.operation.time, move.operation.time)
    kms = [
        km for km in (move.given("km"), move.given("to_km"), *(before.zone or ())) if km is not None
    ]
    after = Restriction(
        since=move.operation.time,
        first_reported=before.first_reported,
        zone=(min(kms), max(kms)) if kms else None,
        approach_speed=move.given("approach_speed") or before.approach_speed,
    )
    return replace(move.state, restriction=after)


def _where(restriction: Restriction | None) -> Phrase:
    if restriction is None or restriction.zone is None:
        return say(_("Bad track."))
    return say(
        _("Bad track from km {start} to km {end}."),
        start=restriction.zone[0],
        end=restriction.zone[1],
    )


def _alerts(move: OnSection) -> Iterable[Note]:
    before = move.state.restriction
    gone = move.operation.time - before.first_reported if before else timedelta()
    if gone + timedelta(days=move.given("days") or 0) > LONGEST_WITH_HAND_SIGNALS:
        yield Alert(BOARDS_DUE, move.section.id, "", move.say(BOARDS_DUE_SAYS))


IS_OPEN = Guard[SectionState](
    "no_restriction",
    RULE,
    _("bad track has been reported"),
    lambda m: m.state.restriction is not None,
    _("No bad track has been reported on this section."),
)


def _step(op: str, label: str, **declared: Any) -> Step[SectionState]:
    usual: dict[str, Any] = {"roles": STAFF, "guards": (IS_OPEN,), "notes": (in_every_book,)}
    return Step(op=op, label=label, rings=1, **(usual | declared))


STEPS = (
    _step(
        "report_bad_track",
        _("Report bad track"),
        says=lambda m: joined(
            _where(_report(m).restriction), say(_("Every train gets an order to run on sight."))
        ),
        fields=(
            replace(KM, label=_("From km")),
            replace(KM, name="to_km", label=_("To km")),
            Number("approach_speed", _("Approach speed, km/h"), least=1, most=400, required=False),
            Number(
                "days", _("Days that it is expected to last"), least=0, most=3650, required=False
            ),
        ),
        guards=(),
        effect=_report,
        notes=(in_every_book, _alerts),
    ),
    _step(
        "tell_of_bad_track",
        _("Note who has been told"),
        says=lambda m: m.say(_("Told of the bad track: {told}."), told=TOLD.word(m.given("told"))),
        fields=(TOLD,),
        effect=_tell,
        notes=(in_every_book, _telegram_to_the_depots),
    ),
    _step(
        "place_caution_signals",
        _("Caution signals stand"),
        says=_("The caution signals stand. Trains need no more orders."),
        effect=lambda m: _changed(m, signals_stand=True, orders=()),
    ),
    _step(
        "place_speed_boards",
        _("Fixed boards stand"),
        says=_("Fixed boards stand, and the speed notice is out."),
        effect=lambda m: _changed(m, signals_stand=True, boards_stand=True, orders=()),
        notes=(in_every_book, lambda m: [Settled(BOARDS_DUE, m.section.id)]),
    ),
    _step(
        "start_track_work",
        _("Start work on the track"),
        says=lambda m: m.say(
            _("Necessary work on the track starts.")
            if m.given("necessary")
            else _("Work on the track starts.")
        ),
        fields=(YesNo("necessary", _("It cannot wait"), required=False),),
        guards=(
            IS_OPEN,
            Guard(
                "no_caution_signals",
                RULE,
                _("the caution signals stand"),
                lambda m: _restriction(m).signals_stand,
                _("Work that needs a slowing starts only once the caution signals stand."),
            ),
            Guard(
                "too_soon",
                RULE,
                _("24 hours have passed since the depots were told, or the work is necessary"),
                lambda m: (
                    bool(m.given("necessary")) or drivers_know(_restriction(m), m.operation.now)
                ),
                _(
                    "Unless it is necessary, the work waits until 24 hours after the telegram to"
                    " the depots."
                ),
            ),
        ),
    ),
    _step(
        "lift_restriction",
        _("Lift the restriction"),
        says=_("The restriction is lifted, by telegram:"),
        fields=(replace(TEXT, label=_("The telegram")),),
        roles=(Role.SUPERVISOR,),
        effect=lambda m: replace(m.state, restriction=None),
        notes=(in_every_book, lambda m: [Settled(BOARDS_DUE, m.section.id)]),
    ),
)


def _signal_advice(restriction: Restriction, now: datetime) -> Iterable[str]:
    if (restriction.approach_speed or SLOW_APPROACH + 1) <= SLOW_APPROACH:
        yield _("The caution signal stands at the start of the zone.")
        return
    yield _("The caution signal stands 1000 m before the zone.")
    if "drivers" in restriction.told or drivers_know(restriction, now):
        yield _("No detonators, but one at the signal if it is visible for less than 300 m.")
    else:
        yield _("Three detonators lie 10 m apart, the nearest 200 m before the signal.")


def reminders(
    layout: Layout, section: Section, state: SectionState, now: datetime, belgian: bool = True
) -> Iterable[Reminder]:
    if (restriction := state.restriction) is None:
        return
    sentences = [_where(restriction)]
    if not restriction.signals_stand:
        sentences.append(say(_("Until caution signals stand, every train gets an E.S. 378.")))
    if not restriction.boards_stand:
        sentences += map(say, _signal_advice(restriction, now))
        if now - restriction.first_reported > LONGEST_WITH_HAND_SIGNALS:
            sentences.append(say(BOARDS_DUE_SAYS, section=layout.section_name(section.id)))
    if untold := [TOLD.word(who) for who in TOLD.choices if who not in restriction.told]:
        sentences.append(say(_("Not yet told: {who}."), who=joined(*untold, by=", ")))
    yield Reminder(joined(*sentences), signals_article("120, 121") if belgian else OWN_RULE)
