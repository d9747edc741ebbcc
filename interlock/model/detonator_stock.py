"""Models a post's detonators (art. 103). The state imports this, so it imports no rules."""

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
"""The oldest batch comes first."""


def sample_size(count: int, delivered: date, today: date) -> int:
    """Test one in ten, or two in ten after four years in stock. Rounding up is ours."""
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
    """Return the batches not tested during or since the last complete September."""
    return _untested(stock, today.year - (today.month <= SEPTEMBER))


def test_due(stock: Stock, today: date) -> Stock:
    """Return the overdue batches, and in September all that are still untested."""
    return _untested(stock, today.year - (today.month < SEPTEMBER))


def oldest_first(stock: Stock, count: int) -> dict[str, int]:
    """Return how many to take from each batch."""
    taken = {}
    for batch in stock:
        if share := min(batch.left, count):
            taken[batch.name] = share
            count -= share
    return taken
