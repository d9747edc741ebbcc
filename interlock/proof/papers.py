"""Models the written authorities that drivers hold, and the slip that loses a train.

A driver keeps a paper until it is used or handed back. No cancellation or reset takes it away.
A further kind of paper needs a branch in `handed`, and its way back in `HANDING_BACK`. An admission
is no paper for a signal, and is in `closed_track.py`.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from interlock.model.layout import Section
from interlock.model.operation import Operation

BLOCK, END, HAND = "block", "end", "hand"
HANDING_BACK = ("withdraw_order",)


@dataclass(frozen=True, order=True)
class Paper:
    post: str
    train: str
    signal: str
    """The paper lets its driver past the post's `block` or `end` signal."""
    with_signal: bool = False
    """It was handed to the driver for whom the signal stands clear."""
    starts: bool = False
    """It was handed to the driver of a train that starts at this post of a series."""


Papers = tuple[Paper, ...]


class Lost(IntEnum):
    """Says whether a train that is still inside has been reported out by a slip."""

    NO = 0
    UNNOTICED = 1
    CORRECTED = 2


def concerns(section: Section, operation: Operation) -> bool:
    return operation.section in ("", section.id) and operation.post in section.posts


def handed(operation: Operation) -> Paper | None:
    """Return the paper that this operation hands to a driver, if it is for a section's signal."""
    given = operation.fields
    if operation.op != "issue_order" or given["form"] != "422" or given["signal"] == HAND:
        return None
    signal = END if given.get("towards") == operation.post else given["signal"]
    return Paper(operation.post, operation.train, signal) if signal in (BLOCK, END) else None


def holding(papers: Papers, paper: Paper) -> Papers:
    """Add a paper. A second copy for the same driver allows nothing more."""
    return tuple(sorted({*papers, paper}))


def without(papers: Papers, post: str, train: str) -> Papers:
    return tuple(paper for paper in papers if (paper.post, paper.train) != (post, train))


def renamed(number: str, operation: Operation) -> str:
    """Return what a number has become after a `renumber`."""
    return str(operation.fields["becomes"]) if number == operation.train else number


def renumbered(papers: Papers, operation: Operation) -> Papers:
    return tuple(sorted(replace(each, train=renamed(each.train, operation)) for each in papers))


def noticed(lost: Lost, operation: Operation) -> Lost:
    """Return how a slip stands after a `correction`."""
    return Lost.CORRECTED if lost and operation.fields.get("untrue") else lost
