"""Gives a train in a section another number, after a slip or because it takes a new one (ours)."""

from dataclasses import replace

from interlock.model.fields import TRAIN, TrainNumber
from interlock.model.rulebook import Guard, Meaning, Move, Step, in_every_book
from interlock.model.state import LineState, PostState, SectionState
from interlock.model.words import gettext_noop as _
from interlock.systems import SYSTEMS
from interlock.systems.telephone import SLIPS


def named(move: Move[SectionState]) -> set[str]:
    return SYSTEMS[move.section.system].numbers(move.state)


def _at_a_post(state: PostState, old: str, new: str) -> PostState:
    """The officer's release of a signal is for a train, and an order must match it."""
    works = tuple(
        replace(each, round=replace(each.round, train=new)) if each.round.train == old else each
        for each in state.works
    )
    return state if works == state.works else replace(state, works=works)


def _renumber(move: Move[SectionState]) -> LineState:
    old, new = move.train, move.given("becomes")
    state = SYSTEMS[move.section.system].renumbered(move.state, old, new)
    orders = (replace(each, train=new) if each.train == old else each for each in state.orders)
    state = replace(state, orders=tuple(sorted(orders)))
    for closure in state.closures:
        inside = (replace(m, train=new) if m.train == old else m for m in closure.movements)
        state = state.with_closure(closure.track, replace(closure, movements=tuple(sorted(inside))))
    if bad := state.restriction:
        handed = tuple((post, new if train == old else train) for post, train in bad.orders)
        state = replace(state, restriction=replace(bad, orders=handed))
    line = move.line.with_section(move.section.id, state)
    for post in move.section.posts:
        line = line.with_post(post, _at_a_post(line.posts[post], old, new))
    return line


RENUMBER = Step[SectionState](
    op="renumber",
    label=_("Change a train's number"),
    says=_("Train {train} is now train {becomes}."),
    fields=(TRAIN, TrainNumber("becomes", _("New number"))),
    guards=(
        Guard(
            "train_not_named",
            SLIPS,
            _("the train is named in the section"),
            lambda m: m.train in named(m),
            lambda m: m.say(
                _("Train {train} is not named in this section. Named here: {trains}."),
                trains=", ".join(sorted(named(m))) or "–",
            ),
        ),
        Guard(
            "number_taken",
            SLIPS,
            _("the new number is not"),
            lambda m: m.given("becomes") not in named(m),
            _("Train {becomes} is already named in this section."),
        ),
    ),
    effect=_renumber,
    notes=(in_every_book,),
    means=Meaning.RENUMBERS,
    rings=1,
)
