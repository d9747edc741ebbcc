"""Adds a closed track, and trains that fail, to a composed case. docs/proof.md lists the limits."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interlock.model.operation import Operation
from interlock.model.state import Movement, SectionState
from interlock.proof.attempts import TRAINS
from interlock.proof.case import Case, Request, Together, every
from interlock.proof.closed_track import Ordinary, WithClosures


def requests(trains: Ordinary[Any, Any]) -> Iterator[Request]:
    """Yield every step of a closed track, at both ends."""
    tracks = [track or None for track in trains.tracks]
    at: dict[str, Any] = {"post": trains.section.ends, "towards": tracks}
    yield from every("close_track", **at, text=["x"])
    for op in ("agree_closing", "reopen_track", "agree_reopening"):
        yield from every(op, **at)
    yield from every("admit", **at, train=TRAINS, warned=(None, True))
    yield from every("report_out", **at, train=TRAINS, complete=(None, True, False))


def _plain(state: SectionState) -> SectionState:
    """Forget what a closure holds only to show it."""
    for closure in state.closures:
        inside = tuple(Movement(each.train, "p1", "p2") for each in closure.movements)
        plain = replace(closure, movements=inside, used=False, admitted=False, called=None)
        state = state.with_closure(closure.track, plain)
    return state


def with_closures(case: Case, *without: str, closed_by: str = "") -> Case:
    """Leave out the operations in `without`. If `closed_by` names a post, only it takes charge."""
    assert isinstance(case.model, Together)
    trains: Any = case.model.parts[0]
    trains = replace(trains, slips=False, failures=True)

    def skips(operation: Operation) -> bool:
        if operation.op == "close_track" and closed_by not in ("", operation.post):
            return True
        return operation.op in ("correction", *without) or case.skips(operation)

    return replace(
        case,
        model=Together((WithClosures(trains), *case.model.parts[1:])),
        samples={**case.samples, "wrong_line": (True,) if len(trains.tracks) > 1 else ()},
        also=(*case.also, *requests(trains)),
        skips=skips,
        widened=lambda state: _plain(case.widened(state)),
    )
