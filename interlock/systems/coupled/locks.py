"""The conditions that several steps of the coupled instruments share."""

from collections.abc import Iterable

from interlock.model.articles import block_article as art
from interlock.model.layout import SINGLE
from interlock.model.rulebook import Guard, InBook, Note, Step
from interlock.model.words import gettext_noop as _
from interlock.section import faults
from interlock.systems.coupled.instruments import (
    CoupledState,
    Progress,
    Working,
    own,
)
from interlock.systems.telephone import Phase, in_phase

Lock = Guard[CoupledState]
Handling = Step[CoupledState]

ACCEPTED = in_phase(Phase.ACCEPTED, needs=_("the train has been accepted"), rule=art("409"))
RUNNING = in_phase(Phase.RUNNING, needs=_("Cz has been given"), rule=art("409"))
NOT_ARRIVED = Lock(
    "train_has_arrived",
    art("409"),
    _("the train has not arrived"),
    lambda m: not m.state.exchange.arrived,
    _("Train {train} has already arrived."),
)


def lever_normal(article: str) -> Lock:
    return Lock(
        "lever_reversed",
        art(article),
        _("the block lever is normal"),
        lambda m: not own(m).lever_reversed,
        _("The lever of your block signal is reversed. Close the signal first."),
    )


def the_train(move: Working) -> str:
    return move.state.exchange.train


def given_by_bell(move: Working) -> Iterable[Note]:
    state = move.state
    entered = state.by_telephone or state.seal_broken or "bell" in state.faults
    yield InBook(move.section.posts, by_bell=not entered)


def in_remedy(move: Working) -> bool:
    """A remedy opens and blocks without a train, in its own order."""
    return move.state.remedy is not None


def is_by_telephone(move: Working) -> bool:
    return move.state.by_telephone


def holds_order(move: Working, signal: str) -> bool:
    order = move.state.order_at(move.post, SINGLE)
    return order is not None and order.signal == signal


def behind_the_train(move: Working, progress: Progress) -> Progress:
    return progress if move.state.exchange.entered else Progress.NOT_BLOCKED


HEARD = Lock(
    "not_understood",
    faults.RULE,
    _("the change to telephone block has been understood"),
    lambda m: not m.state.to_answer,
    lambda m: m.say(
        _("{late} has not yet answered the change to telephone block."),
        late=m.name(m.state.to_answer),
    ),
)
IN_TOUCH = Lock(
    "out_of_touch",
    faults.RULE,
    _("the bell or the telephone works"),
    lambda m: not {"bell", "telephone"} <= {*m.state.faults},
    _("With both bell and telephone out of order, no train may be offered or accepted."),
)
