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
from interlock.proof.papers import Lost, noticed, renamed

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
    cancelled: bool = False
    """The train was cancelled at an open signal, so its driver has not been held back."""
    lost: Lost = Lost.NO
    """A lost train has no number once its `D` is given, since no entry can name it any more."""
    wrong_line: bool = False
    failed: bool = False
    """It cannot go on, and stays where it is until its track is closed."""

    def track(self, section: Section) -> str:
        """Name its track after the post that trains normally run to. A single track has no name."""
        if section.track != DOUBLE:
            return ""
        return self.origin if self.wrong_line else section.far_end(self.origin)

    @property
    def has_left(self) -> bool:
        return self.stage >= Stage.INSIDE


Trains = tuple[Train, ...]
"""This is a sorted tuple, not a set, because two trains may share a number."""


def changed(trains: Trains, old: Train, *new: Train) -> Trains:
    index = trains.index(old)
    return tuple(sorted((*trains[:index], *trains[index + 1 :], *new)))


def named(trains: Trains, number: str, origin: str) -> list[Train]:
    return [train for train in trains if (train.number, train.origin) == (number, origin)]


def _accept(trains: Trains, number: str, origin: str, wrong_line: bool) -> Trains:
    if any(not train.has_left for train in named(trains, number, origin)):
        return trains
    return tuple(sorted((*trains, Train(number, origin, Stage.WAITING, wrong_line=wrong_line))))


def _cancel(trains: Trains, operation: Operation) -> Trains | None:
    meant = named(trains, operation.train, operation.post)
    if any(train.has_left for train in meant):
        return None
    # If the signal is reported still open, the driver has not been held back.
    if operation.fields.get("at_danger") is False:
        return trains
    held = (replace(t, stage=Stage.WAITING, cancelled=True) if t in meant else t for t in trains)
    return tuple(sorted(held))


def report_entry(trains: Trains, operation: Operation) -> Trains | None:
    for train in named(trains, operation.train, operation.post):
        if train.has_left:
            return changed(trains, train, replace(train, entry_reported=True))
    return None


def seen_arriving(trains: Trains, operation: Operation, origin: str) -> Train | None:
    """Find the train. Only its tail signal shows that all of it is out."""
    complete = operation.fields.get("complete")
    for train in named(trains, operation.train, origin):
        if train.lost or (train.has_left and complete in (None, train.stage is Stage.OUT)):
            return train
    return None


def slipped(trains: Trains, operation: Operation, origin: str) -> Trains:
    """Mark a train as lost if this reports it out complete while it is inside."""
    for train in named(trains, operation.train, origin):
        if train.stage is Stage.INSIDE and operation.fields.get("complete") and not train.lost:
            # It is brought out by hand signals, whether it has failed or not.
            return changed(trains, train, replace(train, lost=Lost.UNNOTICED, failed=False))
    return trains


def _report_out(trains: Trains, operation: Operation, origin: str) -> Trains | None:
    train = seen_arriving(trains, operation, origin)
    if train and train.lost:
        return changed(trains, train, replace(train, number=""))
    if train is None:
        return None
    return changed(trains, train) if train.stage is Stage.OUT else trains


def may_confirm(trains: Trains, empty: object) -> bool:
    """Check that only trains on record are inside, or none at all."""
    inside = (train for train in trains if train.stage is Stage.INSIDE)
    return not any(empty or train.lost or not train.entry_reported for train in inside)


def announced(
    section: Section, trains: Trains, operation: Operation, wrong_line: bool
) -> Trains | None:
    """Apply an announcement, a slip or a step of a stop. Return None for a false report."""
    inside = tuple(train for train in trains if train.stage is Stage.INSIDE)
    unreported = any(not train.entry_reported for train in inside)
    match operation.op:
        case "B" | "open_block_signal" | "admit" if any(t.lost is Lost.UNNOTICED for t in trains):
            # No book can help unless the slip is corrected before the next authority is given.
            return None
        case "B":
            return _accept(trains, operation.train, section.far_end(operation.post), wrong_line)
        case "C":
            return report_entry(trains, operation)
        case "D":
            return _report_out(trains, operation, section.far_end(operation.post))
        case "cancel":
            return _cancel(trains, operation)
        case "renumber":
            return tuple(sorted(replace(t, number=renamed(t.number, operation)) for t in trains))
        case "correction":
            return tuple(sorted(replace(t, lost=noticed(t.lost, operation)) for t in trains))
        case "confirm_clear" if not may_confirm(trains, operation.fields.get("empty")):
            return None
        case "resume_traffic" if operation.fields.get("reset"):
            # Every acceptance is taken back first. A reset moves no train out of the block.
            return None if unreported else inside
    return trains


def told_to_go(trains: Trains) -> Trains:
    """Under telephone block, a driver may be sent off as soon as the train is accepted."""
    told = (t if t.cancelled else replace(t, stage=max(t.stage, Stage.TOLD)) for t in trains)
    return tuple(sorted(told))


def conflict(section: Section, trains: Trains, may_enter: Callable[[Train], bool]) -> Phrase | None:
    def two_for_one_block(some: Iterable[Train]) -> bool:
        blocks = Counter(train.track(section) for train in some)
        return any(count > 1 for count in blocks.values())

    if two_for_one_block(train for train in trains if train.stage is Stage.INSIDE):
        return TWO_TRAINS
    if two_for_one_block(filter(may_enter, trains)):
        return TWO_AUTHORITIES
    return None
