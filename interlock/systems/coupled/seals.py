"""The steps that exist only in a remedy: seal work, and the answers of art. 419 a."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import block_article as art
from interlock.model.operation import Alert, Settled
from interlock.model.rulebook import Fact, Note, in_every_book
from interlock.model.words import Phrase, joined
from interlock.model.words import gettext_noop as _
from interlock.systems.coupled.instruments import (
    RED,
    WHITE,
    CoupledState,
    Remedy,
    Working,
    own,
    worked,
)
from interlock.systems.coupled.locks import Handling, Lock
from interlock.systems.coupled.remedies import PART, RULE, pending
from interlock.systems.coupled.reports import UNCONFIRMED
from interlock.systems.telephone import Phase, in_phase

IN_A_REMEDY = Lock(
    "no_remedy",
    joined(art("418"), RULE, by="; "),
    _("a remedy calls for it"),
    lambda m: m.state.remedy is not None,
    _("No remedy calls for this. No seal is broken to get round the interlocking."),
)


def _about_the_part(text: str, move: Working) -> Phrase:
    return move.say(text, part=PART.word(move.given("part")))


def _seal_alert(move: Working) -> Iterable[Note]:
    says = _about_the_part(_("Seal broken at {post}: {part}."), move)
    yield Alert("seal_broken", move.section.id, f"{move.post}:{move.given('part')}", says)


BREAK_SEAL = Handling(
    op="break_seal",
    label=_("Break the seal"),
    says=lambda m: _about_the_part(_("{post} breaks the seal of its {part}."), m),
    fields=(PART,),
    guards=(IN_A_REMEDY,),
    effect=lambda m: replace(m.state, seal_broken=True, in_full=m.call),
    notes=(in_every_book, _seal_alert),
    rings=1,
)


def _withdraw_the_report(move: Working) -> Iterable[Note]:
    """A release sent in error is no fault of the instruments."""
    if move.state.remedy and move.state.remedy.name == "419 a, in error":
        yield Fact("no_fault", True)
        yield Settled("fault", move.section.id, f"{move.post}:receiver{UNCONFIRMED}")


UNDERSTOOD = Handling(
    op="understood",
    label=_("Understood"),
    says=_("Understood."),
    guards=(
        Lock(
            "nothing_to_answer",
            joined(art("409"), RULE, by="; "),
            _("an announcement in full waits for this post's answer"),
            lambda m: m.state.remedy is not None or m.state.to_answer == m.post,
            _("No announcement waits for your answer."),
        ),
    ),
    effect=lambda m: replace(m.state, to_answer="", in_full=None),
    answers=lambda m: m.state.in_full,
    answer_to=("break_seal", "release_in_error", "report_fault"),
    notes=(in_every_book, _withdraw_the_report),
    rings=1,
)


def _hand_operate(move: Working) -> CoupledState:
    part = move.given("part")
    if part == "signal_lock":
        return worked(move, {"pulled": False})
    turned = {part: RED if getattr(own(move), part) is WHITE else WHITE}
    # Turning the receiver also resets its release's one-pull lock.
    return worked(move, {**turned, "pulled": False} if part == "receiver" else turned)


HAND_OPERATE = Handling(
    op="hand_operate",
    label=_("Work it by hand"),
    says=lambda m: _about_the_part(_("Worked by hand: {part}."), m),
    fields=(PART,),
    guards=(IN_A_REMEDY,),
    effect=_hand_operate,
)

ASKED_ABOUT_A_RELEASE = replace(
    IN_A_REMEDY, rule=art("419 a"), says=_("{other} has not asked about a release.")
)

RELEASE_IN_ERROR = Handling(
    op="release_in_error",
    label=_("I sent a release in error"),
    says=_("Release in error."),
    guards=(ASKED_ABOUT_A_RELEASE,),
    effect=lambda m: worked(
        m, {"sender": RED}, remedy=replace(pending(m), name="419 a, in error"), in_full=m.call
    ),
    notes=(in_every_book,),
    rings=1,
)


def _confirm_the_fault(move: Working) -> Iterable[Note]:
    subject, says = f"{move.other}:receiver", _("The receiver at {other} turned white by itself.")
    yield Settled("fault", move.section.id, subject + UNCONFIRMED)
    yield Alert("fault", move.section.id, subject, move.say(says))


NO_RELEASE_SENT = Handling(
    op="no_release_sent",
    label=_("I sent no release"),
    says=_("No release was sent."),
    guards=(ASKED_ABOUT_A_RELEASE,),
    effect=lambda m: replace(m.state, remedy=replace(pending(m), name="419 a, none sent")),
    notes=(in_every_book, _confirm_the_fault),
    rings=1,
)


def _start_giving_back(move: Working) -> CoupledState:
    name = "419 a, giving back after an opening" if own(move).pulled else "419 a, giving back"
    return replace(move.state, remedy=Remedy(name, move.post, "release"))


RETURN_RELEASE = Handling(
    op="return_release",
    label=_("Give the release back"),
    says=_("{post} gives its unused release back."),
    guards=(
        Lock(
            "no_unused_release",
            art("419 a"),
            _("this post holds a release"),
            lambda m: own(m).receiver is WHITE,
            _("You hold no release."),
        ),
        in_phase(
            Phase.AT_REST,
            needs=_("the section is at rest"),
            rule=joined(art("409, 419 a"), RULE, by="; "),
        ),
    ),
    effect=_start_giving_back,
    rings=1,
)

SEAL_STEPS = (RETURN_RELEASE, RELEASE_IN_ERROR, NO_RELEASE_SENT, BREAK_SEAL, HAND_OPERATE)
