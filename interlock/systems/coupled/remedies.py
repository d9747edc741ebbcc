"""The remedies: fixed lists of steps, during which the section accepts little else.

*Seal work* is ours, because art. 358 to 363 are lost: a post announces in full that it breaks a
seal, the other post answers, and only then is the part worked by hand.
"""

from dataclasses import dataclass, replace
from typing import Any

from interlock.model.articles import block_article, ours
from interlock.model.fields import Choice
from interlock.model.layout import Section
from interlock.model.rulebook import Fact, Guard, Step
from interlock.model.words import Phrase, joined
from interlock.model.words import gettext_noop as _
from interlock.systems.coupled.instruments import CoupledState, Remedy, Working

RULE = ours(_("Remedies"))

PART = Choice(
    "part",
    _("Part"),
    {
        "receiver": _("receiver"),
        "sender": _("sender"),
        "control": _("control window"),
        "release": _("trip lock"),
        "signal_lock": _("signal lock"),
        "bell": _("bell"),
        "telephone": _("telephone"),
    },
)

HERE, THERE = True, False
"""`HERE` is the remedy's post, and `THERE` the other."""
THE_PART = "*"
"""This stands for the reported part."""


@dataclass(frozen=True)
class Task:
    here: bool
    ops: tuple[str, ...]
    """If there are several, the post must choose."""
    part: str = ""


def _do(here: bool, op: str, part: str = "") -> Task:
    return Task(here, (op,), part)


def _seal_work(here: bool, part: str) -> tuple[Task, ...]:
    return (
        _do(here, "break_seal", part),
        _do(not here, "understood"),
        _do(here, "hand_operate", part),
    )


_OPEN_AND_CLOSE = (_do(HERE, "open_block_signal"), _do(HERE, "close_block_signal"))
_GIVE_BACK = (_do(HERE, "block"), *_seal_work(THERE, "release"), _do(THERE, "block_control"))

ASK_THE_OTHER_POST = (Task(THERE, ("release_in_error", "no_release_sent")),)
SEAL_WORK = _seal_work(HERE, THE_PART)

REMEDIES: dict[str, tuple[Task, ...]] = {
    "419 a": ASK_THE_OTHER_POST,
    "419 a, in error": (_do(HERE, "understood"),),
    "419 a, none sent": (
        *_OPEN_AND_CLOSE,
        *_seal_work(HERE, "receiver"),
        *_seal_work(HERE, "sender"),
        _do(HERE, "hand_operate", "sender"),
    ),
    "419 a, giving back": (*_OPEN_AND_CLOSE, *_GIVE_BACK),
    "419 a, giving back after an opening": _GIVE_BACK,
    **dict.fromkeys(
        ("419 b", "419 c", "420 a", "420 b", "420 c", "421 a", "421 b", "422 b", "406"), SEAL_WORK
    ),
}


def article_of(remedy: Remedy) -> str:
    return remedy.name.partition(",")[0]


def rule_of(remedy: Remedy) -> Phrase:
    """The article calls for the remedy, and its seal work is ours."""
    return joined(block_article(article_of(remedy)), RULE, by="; ")


def is_for_a_fault(remedy: Remedy) -> bool:
    return "giving back" not in remedy.name


@dataclass(frozen=True)
class Placed:
    """A task, with its post and part filled in."""

    post: str
    ops: tuple[str, ...]
    part: str


def tasks(section: Section, remedy: Remedy) -> list[Placed]:
    return [
        Placed(
            remedy.post if task.here else section.far_end(remedy.post),
            task.ops,
            remedy.part if task.part == THE_PART else task.part,
        )
        for task in REMEDIES[remedy.name]
    ]


def pending(move: Working) -> Remedy:
    assert move.state.remedy is not None
    return move.state.remedy


def _is_next(move: Working) -> bool:
    task = tasks(move.section, pending(move))[pending(move).done]
    same_part = task.part == (move.given("part") or "")
    return move.post == task.post and move.operation.op in task.ops and same_part


NO_OTHER_REMEDY = Guard[CoupledState](
    "remedy_pending",
    RULE,
    _("no remedy is pending, or this is its next step"),
    lambda m: m.state.remedy is None or _is_next(m),
    lambda m: m.say(
        _("The remedy of art. {article} is under way, and only its next step is accepted."),
        article=article_of(pending(m)),
    ),
    cites=lambda m: rule_of(pending(m)),
)


def _advanced(before: Remedy | None, state: Any) -> Any:
    if before is None or state.remedy != before:
        return state
    finished = before.done + 1 == len(REMEDIES[before.name])
    return replace(state, remedy=None if finished else replace(before, done=before.done + 1))


def minding_remedies(step: Step[Any]) -> Step[Any]:
    """Wrap a step so that during a remedy it is accepted only in turn, and then ticked off."""
    return step.but(
        guards=(NO_OTHER_REMEDY, *step.guards),
        effect=lambda m: _advanced(m.state.remedy, step.effect(m)),
        notes=(*step.notes, lambda m: [Fact("remedy", pending(m).name)] if m.state.remedy else []),
    )
