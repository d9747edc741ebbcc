from datetime import UTC, datetime

import pytest

from interlock import Actor, Malformed
from interlock.post.countersignatures import COUNTERSIGN
from tests.rules.bench import Bench

MASTER = Actor("1", "Station master")


def test_it_stands_in_the_book_and_changes_nothing():
    bench = Bench(steps=3)
    before = bench.state
    event = bench.do("p1 countersign date=2026-05-31 book=es427", actor=MASTER)
    assert (event.books, bench.state) == (("p1",), before)
    assert str(event.says).endswith(
        "master countersigns the page of 2026-05-31 in the safety book."
    )
    assert str(bench.do("p1 countersign date=2026-06-01").says).endswith("in every book.")


def test_a_day_ahead_is_refused_by_the_lines_own_midnight():
    bench = Bench(now=datetime(2026, 6, 1, 21, 59, tzinfo=UTC))
    assert bench.refuses("p1 countersign date=2026-06-02 time=2026-06-02T08:00") == "day_ahead"
    Bench(now=datetime(2026, 6, 1, 22, 0, tzinfo=UTC)).do("p1 countersign date=2026-06-02")


@pytest.mark.parametrize("day", ["2026-02-30", "1899-12-31", "2026-W01-1", "yesterday", "20260601"])
def test_the_day_must_be_one(day):
    with pytest.raises(Malformed, match=r"date: .* is not a day"):
        Bench().ask(f"p1 countersign date={day}")
    assert COUNTERSIGN.fields[0].schema()["format"] == "date"
