"""E.S. 460 numbers come from a paper book, or are random so that none can be guessed (ours)."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from interlock.model.fields import Drawn
from interlock.model.operation import Operation
from interlock.model.state import LineState, PostState
from interlock.model.words import gettext_noop as _

LINES_REMEMBERED = 50


def unused(state: PostState, holder: str, taken: Iterable[int] = ()) -> list[int]:
    fresh = set(range(1, 100)) - set(getattr(state.used_numbers, holder))
    # If all are taken, offer them anyway, so that a guard refuses with a reason.
    return sorted(fresh - set(taken) or fresh)


def used(state: PostState, holder: str, number: int) -> PostState:
    last = (*getattr(state.used_numbers, holder), number)[-LINES_REMEMBERED:]
    return replace(state, used_numbers=replace(state.used_numbers, **{holder: last}))


def number_field(lots: Callable[[LineState, Operation], list[int]]) -> Drawn:
    label = _("Number, if you keep a paper book")
    return Drawn("number", label, least=1, most=99_999, required=False, lots=lots)
