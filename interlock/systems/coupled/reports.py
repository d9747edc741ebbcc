"""Reporting a fault of the coupled instruments, going over to telephone block, and the repair."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import block_article as art
from interlock.model.articles import ours
from interlock.model.operation import Alert, Settled
from interlock.model.rulebook import Fact, Note, in_every_book
from interlock.model.state import including
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.section import faults
from interlock.systems.coupled.fault_table import ANY_OTHER, FAULTS, fault_for
from interlock.systems.coupled.instruments import (
    NORMAL,
    CoupledState,
    Progress,
    Remedy,
    Working,
    worked,
)
from interlock.systems.coupled.locks import HEARD, Lock
from interlock.systems.coupled.remedies import NO_OTHER_REMEDY, PART, REMEDIES
from interlock.systems.telephone import Phase, in_phase

RULE = ours(_("Repair"))
WIRES = ("bell", "telephone")
"""Art. 423 leaves faults in these parts to titles that are lost. They start no remedy (ours)."""
UNCONFIRMED = "?"
"""Marks the alert of art. 419 a until the other post has said whether it is a fault at all."""

_BY_ARTICLE = {fault.article: fault for fault in FAULTS}


def over_to_telephone(state: CoupledState) -> CoupledState:
    """Keep the train's position, but stop tracking the instruments and signals."""
    return replace(
        state, by_telephone=True, remedy=None, instruments=NORMAL, progress=Progress.NOT_BLOCKED
    )


def _article(move: Working) -> str:
    if move.given("part") in WIRES:
        return "423"
    fault = fault_for(move.section, move.state, move.post, move.given("part"))
    return fault.article if fault else ANY_OTHER


def _starts_telephone_block(move: Working, article: str) -> bool:
    return not (article in REMEDIES or move.given("part") in WIRES or move.state.by_telephone)


def _block_is_forgotten(move: Working) -> bool:
    """The control window is rightly white until the sender has blocked (art. 421 a)."""
    state, train = move.state, move.state.exchange
    waits = train.entered and state.progress is Progress.NOT_BLOCKED and train.sender != move.post
    return move.given("part") == "control" and waits and not (state.by_telephone or state.remedy)


def _report_says(move: Working) -> Phrase:
    if _block_is_forgotten(move):
        text = _(
            "The control window at {post} is still white. That is no fault:"
            " {other} has yet to block behind the train."
        )
        return joined(move.say(text), say(_("(Art. {article})"), article="421 a"))
    article = _article(move)
    text = _BY_ARTICLE[article].says if article in _BY_ARTICLE else _("Fault at {post}: {part}.")
    sentences = [move.say(text, part=PART.word(move.given("part")))]
    if _starts_telephone_block(move, article):
        sentences.append(say(_("Telephone block applies.")))
        if article == ANY_OTHER:
            cited = say(_("(Art. {article}; {rule})"), article=article, rule=faults.RULE)
            return joined(*sentences, cited)
    return joined(*sentences, say(_("(Art. {article})"), article=article))


def _report_notes(move: Working) -> Iterable[Note]:
    if _block_is_forgotten(move):
        yield from (Fact("article", "421 a"), Fact("no_fault", True))
        return
    article, part = _article(move), move.given("part")
    subject = part if part in WIRES else f"{move.post}:{part}"
    yield Fact("article", article)
    yield Alert(
        "fault", move.section.id, subject + UNCONFIRMED * (article == "419 a"), _report_says(move)
    )


def _report(move: Working) -> CoupledState:
    state, article, part = move.state, move.facts["article"], move.given("part")
    if move.facts.get("no_fault"):
        return state
    if part in WIRES:
        return replace(state, faults=including(state.faults, part))
    if article in REMEDIES:
        shows = _BY_ARTICLE[article].shows
        return worked(move, {part: shows} if shows else {}, remedy=Remedy(article, move.post, part))
    if state.by_telephone:
        return state
    return replace(over_to_telephone(state), to_answer=move.other, in_full=move.call)


REPORT_FAULT = faults.REPORT_FAULT.but(
    says=_report_says, fields=(PART,), effect=_report, notes=(in_every_book, _report_notes)
)


def _one_part(move: Working) -> bool:
    return move.given("part") is not None


def _is_faulty(move: Working) -> bool:
    state = move.state
    if _one_part(move):
        return move.given("part") in state.faults
    return bool(state.faults or state.seal_broken or state.by_telephone)


def _repair(move: Working) -> CoupledState:
    state = move.state
    if _one_part(move):
        return replace(state, faults=including(state.faults, move.given("part"), present=False))
    return CoupledState(stop=state.stop, **state.lasting())


def _repair_notes(move: Working) -> Iterable[Note]:
    yield Settled("fault", move.section.id, move.given("part"))
    if not _one_part(move):
        yield Settled("seal_broken", move.section.id)


REPAIR = faults.REPAIR.but(
    says=lambda m: (
        m.say(_("Repaired: {part}."), part=PART.word(m.given("part")))
        if _one_part(m)
        else m.say(_("All faults are repaired and the seals renewed. The instruments are in use."))
    ),
    fields=(replace(PART, required=False, label=_("Only this part (bell or telephone)")),),
    guards=(
        Lock(
            "whole_instrument",
            RULE,
            _("it names no part but the bell or the telephone"),
            lambda m: m.given("part") in (None, *WIRES),
            _("Only bell and telephone are repaired by themselves. Name no part, to repair all."),
        ),
        NO_OTHER_REMEDY.unless(_one_part),
        Lock(
            "no_fault",
            RULE,
            _("a fault is open, or a seal broken"),
            _is_faulty,
            _("No such fault has been reported."),
        ),
        in_phase(
            Phase.AT_REST,
            needs=_("the section is at rest"),
            rule=joined(art("409"), RULE, by="; "),
            says=_("A repair of everything waits until the section is at rest."),
        ).unless(_one_part),
        HEARD.unless(_one_part),
    ),
    effect=_repair,
    notes=(in_every_book, _repair_notes),
)
