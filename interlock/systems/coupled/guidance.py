"""Gives a post the due steps, reminders and state of coupled instruments."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from interlock.model.articles import block_article
from interlock.model.layout import SINGLE, Layout, Section
from interlock.model.rulebook import Due, Turn
from interlock.model.system import Reminder, Tick
from interlock.model.views import RemedyView, SystemView
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.systems import telephone
from interlock.systems.coupled import remedies, seals, steps
from interlock.systems.coupled.fault_table import fault_for
from interlock.systems.coupled.instruments import RED, WHITE, CoupledState, Progress, Remedy
from interlock.systems.telephone import Phase

# The steps are in the order of art. 412 to 416. True means that a step needs no new look at the
# track. The locks decide which is due.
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
_LABELS = {
    step.op: step.label for step in (*steps.INSTRUMENT_STEPS, *seals.SEAL_STEPS, seals.UNDERSTOOD)
} | {
    "open_block_signal": _("Open the block signal, for no train"),
    "block": _("Block the receiver"),
}


def _instrument_steps(section: Section, state: CoupledState) -> Iterable[Due]:
    current = state.exchange
    ends = ((current.sender, _AT_SENDER), (section.far_end(current.sender), _AT_RECEIVER))
    # At an open block signal the train is awaited, unless traffic is stopped: then close it.
    held = state.stop or current.entered or current.withdrawn
    unwanted = {"train_enters" if held else "close_block_signal"}
    if any(order.signal == "end" for order in state.orders):
        unwanted.add("open_end_signal")
    for post, ops in ends:
        for op, follows_on in ops.items():
            turn = Turn.INSTEAD if op in unwanted else Turn.DUE
            due = Due(post, op, SINGLE, current.train, turn=turn, follows_on=follows_on)
            if op == "train_arrives":
                yield replace(
                    due, fields={"complete": True}, label=say(_("Train arrives complete"))
                )
                label = say(_("No tail signal: stop traffic"))
                yield replace(due, fields={"complete": False}, turn=Turn.INSTEAD, label=label)
            else:
                yield due


def _task_label(op: str, part: str) -> Phrase:
    label = say(_LABELS[op])
    return say(_("{step}: {part}"), step=label, part=remedies.PART.word(part)) if part else label


def _remedy_steps(section: Section, state: CoupledState, remedy: Remedy) -> Iterable[Due]:
    if state.exchange.awaited:
        receiver, train = section.far_end(state.exchange.sender), state.exchange.train
        yield Due(receiver, telephone.WITHDRAW_ACCEPTANCE.op, SINGLE, train, turn=Turn.ASIDE)
    task = remedies.tasks(section, remedy)[remedy.done]
    for op in task.ops:
        fields = {"part": task.part} if task.part else {}
        label = _task_label(op, task.part)
        choice, since = len(task.ops) > 1, _called(state) if op == "understood" else None
        yield Due(task.post, op, SINGLE, fields=fields, label=label, choice=choice, since=since)


def _called(state: CoupledState) -> datetime | None:
    return state.in_full.entered if state.in_full else None


def _by_telephone(section: Section, state: CoupledState) -> Iterable[Due]:
    if state.to_answer:
        yield Due(state.to_answer, "understood", SINGLE, since=_called(state))
    for due in telephone.announcements_due(section, SINGLE, state.exchange):
        yield replace(due, asks=due.op == "cancel")


def _by_instruments(section: Section, state: CoupledState) -> Iterable[Due]:
    current = state.exchange
    if current.train:
        yield from _instrument_steps(section, state)
    receiver = section.far_end(current.sender)
    to_trip = state.progress is Progress.BLOCKED and state.at(section, receiver).release is RED
    if to_trip and not current.past_the_pedal:
        label = say(_("The pedal did not act: report the fault"))
        yield Due(receiver, "report_fault", SINGLE, fields={"part": "release"}, label=label)
    wanted = current.awaited and not state.orders
    locked_in = bool(wanted and fault_for(section, state, current.sender, "signal_lock"))
    if locked_in:
        fields, label = {"part": "signal_lock"}, say(_("Unseal the signal's lock"))
        yield Due(current.sender, "report_fault", SINGLE, fields=fields, label=label, choice=True)
    for due in telephone.announcements_due(section, SINGLE, current):
        if due.op == "cancel":
            due = replace(due, fields={"at_danger": True})
            yield replace(due, turn=Turn.DUE, choice=True) if locked_in else due
        elif due.op != "stop_traffic":
            yield replace(due, follows_on=due.op in ("C", "D"))
    yield from (Due(post, "return_release", SINGLE, turn=Turn.INSTEAD) for post in section.posts)


def due(layout: Layout, section: Section, state: CoupledState) -> Iterable[Due]:
    if state.remedy:
        return _remedy_steps(section, state, state.remedy)
    return (_by_telephone if state.by_telephone else _by_instruments)(section, state)


def _collared(section: Section, state: CoupledState, post: str) -> bool:
    """Check for a release that no accepted train is waiting for (art. 419 a)."""
    unused = state.at(section, post).receiver is WHITE and not state.remedy
    return unused and state.exchange.phase is not Phase.ACCEPTED


def _checklist(section: Section, remedy: Remedy) -> Reminder:
    ticks = tuple(
        Tick(
            task.post,
            joined(*(_task_label(op, task.part) for op in task.ops), by=" / "),
            done=index < remedy.done,
        )
        for index, task in enumerate(remedies.tasks(section, remedy))
    )
    says = (
        _("A remedy is under way")
        if remedies.is_for_a_fault(remedy)
        else _("Giving the release back")
    )
    return Reminder(say(says), remedies.rule_of(remedy), ticks)


def reminders(
    layout: Layout, section: Section, state: CoupledState, post: str, now: datetime
) -> Iterable[Reminder]:
    if state.remedy:
        yield _checklist(section, state.remedy)
    if state.by_telephone:
        says = _(
            "Telephone block until the repair. The instruments and signals are not followed:"
            " see that no signal stands open but for an accepted train."
        )
        yield Reminder(say(says))
    for holder in section.posts:
        if _collared(section, state, holder):
            says = _("{post} holds an unused release, with a collar on its lever.")
            yield Reminder(say(says, post=layout.posts[holder].name), block_article("419 a"))


def _remedy_view(section: Section, remedy: Remedy) -> RemedyView:
    return {
        "article": remedies.article_of(remedy),
        "done": remedy.done,
        "steps": [
            {"post": task.post, "ops": list(task.ops), "part": task.part or None}
            for task in remedies.tasks(section, remedy)
        ],
    }


def describe(section: Section, state: CoupledState) -> SystemView:
    described = telephone.describe(section, state)
    described["remedy"] = _remedy_view(section, state.remedy) if state.remedy else None
    described["seal_broken"] = state.seal_broken
    if state.by_telephone:
        return described
    described["working"], track = "instruments", described["tracks"][SINGLE]
    instruments = dict(zip(section.posts, state.instruments, strict=True))
    track["windows"] = {post: instrument.windows for post, instrument in instruments.items()}
    track["signals"] = {
        post: {
            "block": "open" if instrument.block_signal_open else "closed",
            "end": "open" if instrument.end_signal_open else "closed",
            "lever": "reverse" if instrument.lever_reversed else "normal",
            "pulled": instrument.pulled,
            "collar": _collared(section, state, post),
        }
        for post, instrument in instruments.items()
    }
    return described
