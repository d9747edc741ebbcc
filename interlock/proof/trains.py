"""Models where trains are between two posts, and what their drivers were told.

Nothing here reads the machine. A train exists from the far post's B until it is reported out or
cancelled.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

from interlock.model.layout import DOUBLE, Section
from interlock.model.operation import Operation
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _

TWO_TRAINS = say(_("Two trains are in one block."))
TWO_AUTHORITIES = say(_("Two trains hold an authority for one block."))


class Stage(IntEnum):
    WAITING = 1
    """The train is accepted and held at the block signal."""
    TOLD = 2
    """Its driver has been told by word to go."""
    INSIDE = 3
    """Some of it is in the block, if only a wagon that broke away."""
    OUT = 4


@dataclass(frozen=True, order=True)
class Train:
    number: str
    origin: str
    stage: Stage
    entry_reported: bool = False

    @property
    def has_left(self) -> bool:
        return self.stage >= Stage.INSIDE


Trains = tuple[Train, ...]
"""This is a sorted tuple, not a set, because two trains may share a number."""


def changed(trains: Trains, old: Train, *new: Train) -> Trains:
    index = trains.index(old)
    return tuple(sorted((*trains[:index], *trains[index + 1 :], *new)))


def _named(trains: Trains, number: str, origin: str) -> list[Train]:
    return [train for train in trains if (train.number, train.origin) == (number, origin)]


def _accept(trains: Trains, number: str, origin: str) -> Trains:
    if any(not train.has_left for train in _named(trains, number, origin)):
        return trains
    return tuple(sorted((*trains, Train(number, origin, Stage.WAITING))))


def _cancel(trains: Trains, operation: Operation) -> Trains | None:
    named = _named(trains, operation.train, operation.post)
    if any(train.has_left for train in named):
        return None
    # If the signal is reported still open, the driver has not been held back.
    if operation.fields.get("at_danger") is False:
        return trains
    return tuple(train for train in trains if train not in named)


def report_entry(trains: Trains, operation: Operation) -> Trains | None:
    for train in _named(trains, operation.train, operation.post):
        if train.has_left:
            return changed(trains, train, replace(train, entry_reported=True))
    return None


def seen_arriving(trains: Trains, operation: Operation, origin: str) -> Train | None:
    """Find the train. Only its tail signal shows that all of it is out."""
    complete = operation.fields.get("complete")
    for train in _named(trains, operation.train, origin):
        if train.has_left and complete in (None, train.stage is Stage.OUT):
            return train
    return None


def _report_out(trains: Trains, operation: Operation, origin: str) -> Trains | None:
    train = seen_arriving(trains, operation, origin)
    if train is None:
        return None
    return changed(trains, train) if train.stage is Stage.OUT else trains


def announced(section: Section, trains: Trains, operation: Operation) -> Trains | None:
    """Apply an announcement or a step of a stop. Return None for a false report."""
    inside = tuple(train for train in trains if train.stage is Stage.INSIDE)
    unreported = any(not train.entry_reported for train in inside)
    match operation.op:
        case "B":
            return _accept(trains, operation.train, section.far_end(operation.post))
        case "C":
            return report_entry(trains, operation)
        case "D":
            return _report_out(trains, operation, section.far_end(operation.post))
        case "cancel":
            return _cancel(trains, operation)
        case "confirm_clear" if unreported or (inside and operation.fields.get("empty")):
            return None
        case "resume_traffic" if operation.fields.get("reset"):
            # Every authority is taken back first. A reset moves no train out of the block.
            return None if unreported else inside
    return trains


def told_to_go(trains: Trains) -> Trains:
    """Without signals, a driver may be sent off as soon as the train is accepted."""
    return tuple(sorted(replace(train, stage=max(train.stage, Stage.TOLD)) for train in trains))


def driven(
    trains: Trains, may_enter: Callable[[Train], bool], may_leave: Callable[[Train], bool]
) -> Iterable[tuple[str, Trains]]:
    for train in trains:
        if may_enter(train):
            words, stage = f"train {train.number} leaves {train.origin}", Stage.INSIDE
        elif train.stage is Stage.INSIDE and may_leave(train):
            words, stage = f"train {train.number} from {train.origin} arrives complete", Stage.OUT
        else:
            continue
        yield words, changed(trains, train, replace(train, stage=stage))


def conflict(section: Section, trains: Trains, may_enter: Callable[[Train], bool]) -> Phrase | None:
    def two_for_one_block(some: Iterable[Train]) -> bool:
        blocks = Counter(train.origin if section.track == DOUBLE else "" for train in some)
        return any(count > 1 for count in blocks.values())

    if two_for_one_block(train for train in trains if train.stage is Stage.INSIDE):
        return TWO_TRAINS
    if two_for_one_block(filter(may_enter, trains)):
        return TWO_AUTHORITIES
    return None
