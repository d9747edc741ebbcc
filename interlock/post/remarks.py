"""Remarks and corrections. Nothing is erased, and only `untrue` changes the state (ours)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from interlock.model.articles import ours
from interlock.model.clock import time_of_day
from interlock.model.fields import TEXT, EntryNumber, YesNo
from interlock.model.layout import Layout
from interlock.model.operation import Alert, Cited
from interlock.model.rulebook import (
    MOVEMENTS,
    Guard,
    InBook,
    Meaning,
    Move,
    Note,
    Step,
    in_own_book,
)
from interlock.model.state import LineState, PostState, Stop
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.orders import ISSUE_ORDER, WITHDRAW_ORDER
from interlock.post.renumbering import RENUMBER
from interlock.section.stops import STAFF, STOP_TRAFFIC
from interlock.systems import SYSTEMS
from interlock.systems.telephone import SLIPS

RULE = ours(_("Remarks and corrections"))

REMARK = Step[PostState](
    op="remark",
    label=_("Write a remark"),
    says=_("Remark:"),
    fields=(TEXT,),
    roles=STAFF,
    notes=(in_own_book,),
)


def _cited(move: Move[PostState]) -> Cited:
    assert move.operation.cited is not None
    return move.operation.cited


def _is_untrue(move: Move[PostState]) -> bool:
    return bool(move.given("untrue"))


def _section_posts(move: Move[PostState]) -> tuple[str, ...]:
    section = move.layout.sections.get(move.operation.section)
    return section.posts if section else ()


def _correction_notes(move: Move[PostState]) -> Iterable[Note]:
    """Posts whose book lacks the corrected entry are shown the correction without a number."""
    books = _cited(move).books or (move.post,)
    if _is_untrue(move):
        text = _("Traffic is stopped on {section}: train {train} may still be inside.")
        says = move.say(text, train=_cited(move).train)
        yield Alert("traffic_stopped", move.section.id, "", says)
        yield InBook(_section_posts(move))
    else:
        yield InBook(books)
        yield InBook(tuple(p for p in _section_posts(move) if p not in books), by_bell=True)


def _retracted_train(move: Move[PostState]) -> str:
    cited = move.operation.cited
    return cited.train if cited and _is_untrue(move) and cited.meaning == Meaning.LEAVES else ""


def _correction_says(move: Move[PostState]) -> Phrase:
    text = (
        _("The entry of {time} is untrue: train {train} is not out. Stop all traffic.")
        if _is_untrue(move)
        else _("Correction of the entry of {time}, in its words only:")
    )
    time = time_of_day(_cited(move).time, move.layout.zone)
    return move.say(text, time=time, train=_cited(move).train)


def _correct(move: Move[PostState]) -> LineState:
    if not _is_untrue(move):
        return move.line
    state = move.line.sections[move.section.id]
    return move.line.with_section(move.section.id, replace(state, stop=Stop("obstruction")))


REMEDIES: dict[str, tuple[Meaning, ...]] = {
    Meaning.OFFERS: (Meaning.CANCELS, Meaning.RENUMBERS),
    Meaning.ACCEPTS: (Meaning.WITHDRAWS,),
    Meaning.REFUSES: (Meaning.OFFERS,),
    Meaning.CANCELS: (Meaning.OFFERS,),
    Meaning.RENUMBERS: (Meaning.RENUMBERS,),
}
"""For what an entry meant, this gives what takes it back. Anything else calls for a stop."""


def helping_steps(layout: Layout, section: str, cited: Cited) -> list[Step[Any]]:
    """List the steps that help if the entry should not have been made."""
    if cited.op == ISSUE_ORDER.op:
        return [WITHDRAW_ORDER]
    if section not in layout.sections:
        return []
    meaning = cited.meaning
    steps = (*SYSTEMS[layout.sections[section].system].steps, RENUMBER)
    found = [step for step in steps if step.means in REMEDIES.get(meaning, ())]
    return found or [*[RENUMBER] * (meaning in MOVEMENTS), STOP_TRAFFIC]


def _what_helps(move: Move[PostState]) -> Phrase:
    steps = helping_steps(move.layout, move.operation.section, _cited(move))
    names = (say("{step} ({op})", step=say(s.label), op=s.op) for s in steps or [REMARK])
    text = _("Entry {entry} took no train off the record. What helps here: {steps}.")
    return move.say(text, steps=joined(*names, by=", "))


def _made_elsewhere(move: Move[PostState]) -> Phrase:
    if (maker := _cited(move).post) not in move.layout.posts:
        return move.say(_("Entry {entry} was not made at any post that the line has now."))
    text = _("Entry {entry} was made at {maker}, and can only be corrected there.")
    return move.say(text, maker=move.name(maker))


CORRECTION = Step[PostState](
    op="correction",
    label=_("Correct an entry"),
    says=_correction_says,
    fields=(
        EntryNumber("entry", _("Entry")),
        replace(TEXT, label=_("What is right")),
        YesNo("untrue", _("The train that it reported out is not out"), required=False),
    ),
    roles=STAFF,
    guards=(
        Guard(
            "no_such_entry",
            RULE,
            _("the entry was accepted"),
            lambda m: m.operation.cited is not None and m.operation.cited.accepted,
            _("The journal has no accepted entry {entry}."),
        ),
        Guard(
            "not_own_entry",
            RULE,
            _("the entry was made at this post"),
            lambda m: _cited(m).post == m.post,
            _made_elsewhere,
        ),
        Guard(
            "took_no_train_off",
            SLIPS,
            _("with `untrue`: the entry took a train off the record"),
            lambda m: not _is_untrue(m) or (_cited(m).took_off and bool(_section_posts(m))),
            _what_helps,
        ),
    ),
    effect=_correct,
    notes=(_correction_notes,),
    means=Meaning.RETRACTS,
    concerns=_retracted_train,
    rings=1,
)
