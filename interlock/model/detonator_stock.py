"""A post's detonators (art. 103). The state is typed by this, so it imports none of the rules."""

from dataclasses import dataclass
from datetime import date

SEPTEMBER = 9


@dataclass(frozen=True)
class Batch:
    name: str
    model: str
    left: int
    delivered: date
    in_service: date
    tested: date | None = None


Stock = tuple[Batch, ...]
"""Oldest first."""


def sample_size(count: int, delivered: date, today: date) -> int:
    """One in ten if stocked for under four years, else two in ten. Rounding up is ours."""
    young = (today.year - 4, today.month, today.day) < delivered.timetuple()[:3]
    return -(-count // (10 if young else 5))


def _untested(stock: Stock, year: int) -> Stock:
    opens, closes = date(year, SEPTEMBER, 1), date(year, SEPTEMBER, 30)
    return tuple(
        batch
        for batch in stock
        if batch.left and batch.delivered <= closes and (batch.tested or date.min) < opens
    )


def test_overdue(stock: Stock, today: date) -> Stock:
    """The batches that missed the last September to have ended. A late test makes up for it."""
    return _untested(stock, today.year - (today.month <= SEPTEMBER))


def test_due(stock: Stock, today: date) -> Stock:
    """The batches to test now: the overdue ones, and in September all that are yet to be done."""
    return _untested(stock, today.year - (today.month < SEPTEMBER))


def oldest_first(stock: Stock, count: int) -> dict[str, int]:
    """How many to take from which batch."""
    taken = {}
    for batch in stock:
        if share := min(batch.left, count):
            taken[batch.name] = share
            count -= share
    return taken
