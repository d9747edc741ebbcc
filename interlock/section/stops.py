"""Stopping and resuming traffic, under every block system (ours)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from interlock.hand_signals.covering import cover
from interlock.model.articles import ours, signals_article
from interlock.model.fields import KM, TEXT, Choice, YesNo
from interlock.model.layout import Section
from interlock.model.operation import Alert, Role, Settled
from interlock.model.rulebook import (
    Addition,
    B,
    Due,
    Fact,
    Flag,
    Guard,
    Kind,
    Meaning,
    Move,
    Note,
    Step,
    Turn,
    in_every_book,
)
from interlock.model.state import ClosureStage, SectionState, Stop, including
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _

RULE = ours(_("Stopping and resuming traffic"))
TAIL_SIGNAL = signals_article("142")
STAFF = (Role.SIGNALLER, Role.SUPERVISOR, Role.OFFICER, Role.TECHNICIAN)
DIVIDED = "divided_train"

REASON = Choice(
    "reason",
    _("Reason"),
    {
        "obstruction": _("obstruction"),
        "passed_at_danger": _("signal passed at danger"),
        DIVIDED: _("divided train"),
        "runaway": _("runaway vehicles"),
        "other": _("other danger"),
    },
)

RESET = YesNo(
    "reset", _("Put the section to rest: every driver's permission is withdrawn"), required=False
)

NOT_STOPPED = Guard[SectionState](
    "traffic_stopped",
    RULE,
    _("traffic is not stopped"),
    lambda m: m.state.stop is None,
    _("Traffic is stopped, so no train may be let into the section."),
)
STOPPED = Guard[SectionState](
    "not_stopped",
    RULE,
    _("traffic is stopped"),
    lambda m: m.state.stop is not None,
    _("Traffic is not stopped."),
)
TAIL_REPORTED = Guard[SectionState](
    "tail_signal_unchecked",
    TAIL_SIGNAL,
    _("the tail signal was looked for"),
    lambda m: m.given("complete") is not None,
    _("Say whether train {train} carried its tail signal."),
)


def _stop(move: Move[SectionState]) -> Stop:
    assert move.state.stop is not None
    return move.state.stop


def _alarm(move: Move[SectionState], reason: str) -> Alert:
    says = move.say(_("Traffic is stopped on {section}: {reason}."), reason=REASON.word(reason))
    return Alert("traffic_stopped", move.section.id, "", says)


def _stop_says(move: Move[SectionState]) -> Phrase:
    reason = REASON.word(move.given("reason"))
    if move.given("km") is None:
        return move.say(_("Stop all traffic: {reason}."), reason=reason)
    return move.say(_("Stop all traffic: {reason}, at km {km}."), reason=reason)


def _covering_plan(move: Move[SectionState]) -> Iterable[Note]:
    if move.given("km") is not None:
        runaway = move.given("reason") in ("runaway", DIVIDED)
        yield Fact("cover", cover(move.given("km"), move.section.track, runaway=runaway).to_json())


STOP_TRAFFIC = Step[SectionState](
    op="stop_traffic",
    label=_("Stop traffic"),
    says=_stop_says,
    fields=(REASON, KM),
    roles=STAFF,
    effect=lambda m: replace(m.state, stop=Stop(m.given("reason"))),
    notes=(in_every_book, lambda m: [_alarm(m, m.given("reason"))], _covering_plan),
)


def _confirm(move: Move[SectionState]) -> SectionState:
    stop = _stop(move)
    clear = including(stop.clear, move.post)
    empty = including(stop.empty, move.post, bool(move.given("empty")))
    return replace(move.state, stop=replace(stop, clear=clear, empty=empty))


def _of_a_closed_track(move: Move[SectionState]) -> Iterable[Note]:
    closed = any(each.stage is ClosureStage.CLOSED for each in move.state.closures)
    if closed and not move.given("empty"):
        yield Addition(say(_("Of a closed track it says only that nothing else moves there.")))


CONFIRM_CLEAR = Step[SectionState](
    op="confirm_clear",
    label=_("Confirm: only the trains on record"),
    kind=Kind.REPORT,
    says=lambda m: m.say(
        _(
            "{post} confirms that nothing at all is in the section,"
            " and that no driver holds an acceptance, order or admission."
        )
        if m.given("empty")
        else _("{post} confirms that nothing is in the section but the trains on record.")
    ),
    fields=(
        YesNo(
            "empty",
            _("Nothing at all is in the section, and no driver may enter it"),
            required=False,
        ),
    ),
    guards=(
        STOPPED,
        Guard(
            "not_an_end_post",
            RULE,
            _("this is an end post"),
            lambda m: m.post in m.section.ends,
            _("Only the posts at the section's ends confirm what is in it."),
        ),
    ),
    effect=_confirm,
    notes=(in_every_book, _of_a_closed_track),
)


def _yet_to_confirm(move: Move[SectionState]) -> list[str]:
    confirmed = _stop(move).empty if move.given("reset") else _stop(move).clear
    return [move.name(end) for end in move.section.ends if end not in confirmed]


BOTH_CONFIRMED = Guard[SectionState](
    "not_confirmed",
    RULE,
    _("both end posts have confirmed; for a reset, that the section is empty"),
    lambda m: not _yet_to_confirm(m),
    lambda m: m.say(
        _("A reset needs both ends to confirm that the section is empty. Still to do so: {posts}.")
        if m.given("reset")
        else _(
            "Both ends must confirm that only the trains on record are in the section."
            " Still to do so: {posts}."
        ),
        posts=", ".join(_yet_to_confirm(m)),
    ),
)


def stop_steps(reset: Callable[[Section, B], B]) -> tuple[Step[Any], ...]:
    """Return the stop, confirm and resume steps. `reset` puts the system to rest."""

    def resume(move: Move[B]) -> B:
        state = reset(move.section, move.state) if move.given("reset") else move.state
        if move.given("reset"):
            state = replace(state, closures=tuple(replace(c, movements=()) for c in state.closures))
        return replace(state, stop=None)

    resume_traffic = Step[B](
        op="resume_traffic",
        label=_("Resume traffic"),
        kind=Kind.PERMISSION,
        says=lambda m: m.say(
            _("Traffic is resumed, and the section is put to rest.")
            if m.given("reset")
            else _("Traffic is resumed.")
        ),
        fields=(replace(TEXT, label=_("Why it is safe to resume")), RESET),
        roles=(Role.SUPERVISOR,),
        guards=(STOPPED, BOTH_CONFIRMED),
        effect=resume,
        means=Meaning.RESETS,
        notes=(in_every_book, lambda m: [Settled("traffic_stopped", m.section.id)]),
    )
    return STOP_TRAFFIC, CONFIRM_CLEAR, resume_traffic


def due_during_stop(section: Section, state: SectionState) -> Iterable[Due]:
    if state.stop is None:
        return
    waiting = [end for end in section.ends if end not in state.stop.clear]
    yield from (Due(end, "confirm_clear") for end in waiting)
    if not waiting:
        yield from (Due(end, "resume_traffic") for end in section.ends)
    for end in section.ends:
        if end not in state.stop.empty:
            label = say(_("Confirm the section empty of all trains"))
            yield Due(end, "confirm_clear", fields={"empty": True}, turn=Turn.INSTEAD, label=label)


def divided_instead(report: Due) -> Due:
    """Return the stop that replaces reporting a train complete."""
    label = say(_("No tail signal: stop traffic"))
    return replace(
        report, op=STOP_TRAFFIC.op, fields={"reason": DIVIDED}, turn=Turn.INSTEAD, label=label
    )


def after_movement(state: B) -> B:
    """Drop the posts' confirmations, because a train has moved since."""
    return replace(state, stop=Stop(state.stop.reason)) if state.stop else state


def flag_entry_during_stop(move: Move[SectionState]) -> Iterable[Note]:
    if move.state.stop:
        yield Flag("entered_during_stop")


def is_divided(move: Move[object]) -> bool:
    return move.given("complete") is False


def stopped_as_divided(state: B) -> B:
    return replace(state, stop=Stop(DIVIDED))


def divided_says(move: Move[SectionState]) -> Phrase:
    return joined(
        move.say(_("Train {train} has reached {post} without its tail signal.")),
        say(_("Stop all traffic: {reason}."), reason=REASON.word(DIVIDED)),
    )


def divided_notes(move: Move[SectionState]) -> Iterable[Note]:
    yield _alarm(move, DIVIDED)
    yield from in_every_book(move)
