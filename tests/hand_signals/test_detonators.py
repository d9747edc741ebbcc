"""The stock of detonators, through the journal (art. 103)."""

from datetime import date

import pytest

from blockbook.journal.state import snapshot_of
from interlock import Malformed
from interlock.model import detonator_stock
from interlock.post import detonators
from tests.railway import work


def stocked(line, batch, count=20, delivered="2019-03-01", **more):
    fields = {"batch": batch, "model": "M2", "count": count, "delivered": delivered}
    return work(line, "p1", "stock_detonators", **fields, **more)


def held(line):
    line.refresh_from_db()
    return snapshot_of(line).state.posts["p1"].detonators


def refusal(entry):
    return entry.record.refused and entry.record.refused.code


@pytest.mark.parametrize(
    ("count", "delivered", "sample"),
    [(10, "2020-09-11", 1), (11, "2020-09-11", 2), (10, "2020-09-10", 2), (11, "2020-02-29", 3)],
)
def test_one_in_ten_under_four_years_else_two_rounded_up(count, delivered, sample):
    assert (
        detonator_stock.sample_size(count, date.fromisoformat(delivered), date(2024, 9, 10))
        == sample
    )


@pytest.mark.parametrize(
    ("tested", "today", "due", "overdue"),
    [
        (None, date(2024, 8, 31), False, False),
        (None, date(2024, 9, 30), True, False),
        (None, date(2024, 10, 1), True, True),
        (date(2024, 8, 31), date(2025, 1, 1), True, True),
        (date(2024, 9, 1), date(2025, 8, 31), False, False),
        (date(2024, 11, 5), date(2024, 11, 5), False, False),
    ],
)
def test_the_test_is_due_in_september_and_overdue_after_it(tested, today, due, overdue):
    batches = (detonator_stock.Batch("a", "M2", 5, date(2023, 10, 1), date(2023, 10, 1), tested),)
    assert bool(detonator_stock.test_due(batches, today)) == due
    assert bool(detonator_stock.test_overdue(batches, today)) == overdue


def test_the_oldest_are_used_first(line):
    stocked(line, "new", delivered="2021-01-01")
    stocked(line, "newest", delivered="2022-01-01")
    stocked(line, "old", 2)
    assert "old (2), new (1)" in work(line, "p1", "use_detonators", count=3).wording
    assert refusal(work(line, "p1", "use_detonators", count=40)) == "too_few_in_stock"
    work(line, "p1", "withdraw_detonators", batch="newest", count=5)
    assert [(b.name, b.left) for b in held(line)] == [("old", 0), ("new", 19), ("newest", 15)]


def test_too_small_a_test_is_refused(line):
    stocked(line, "a")

    def tested(count, time="2023-09-05T10:00", **more):
        return work(line, "p1", "test_detonators", batch="a", count=count, time=time, **more)

    assert refusal(tested(3)) == "too_few_tested"
    assert refusal(tested(21)) == "too_few_in_batch"
    with pytest.raises(Malformed, match="failed"):
        tested(4, failed=5)
    assert "tested_outside_september" not in tested(4).record.event.flags
    assert (held(line)[0].left, held(line)[0].tested) == (16, date(2023, 9, 5))
    late = tested(4, "2024-11-05T10:00", failed=1)
    assert {"tested_outside_september", "detonators_failed"} <= set(late.record.event.flags)


def test_a_dud_is_reported_with_its_history_even_from_a_spent_batch(line):
    stocked(line, "a", 1, in_service="2020-01-01")
    work(line, "p1", "use_detonators", count=1)
    entry = work(line, "p1", "report_dud", batch="a", time="2020-02-01T10:00")
    told = "Model M2, delivered 2019-03-01, put in service 2020-01-01; days in service: 31."
    assert told in entry.wording
    assert refusal(work(line, "p1", "report_dud", batch="b")) == "no_such_batch"


def test_the_stock_stays_small(line, monkeypatch):
    monkeypatch.setattr(detonators, "MOST_BATCHES", 1)
    monkeypatch.setattr(detonators, "SPENT_KEPT", 1)
    for name in "ab":
        stocked(line, name, 1)
        work(line, "p1", "use_detonators", count=1)
    stocked(line, "c")
    assert refusal(stocked(line, "c")) == "batch_exists"
    assert refusal(stocked(line, "d")) == "too_many_batches"
    assert [batch.name for batch in held(line)] == ["b", "c"]


@pytest.mark.parametrize("name", ["delivered", "in_service", "last_tested"])
@pytest.mark.parametrize("day", ["soon", "2021-02-30", "2999-01-01"])
def test_impossible_dates(line, name, day):
    with pytest.raises(Malformed, match=name):
        stocked(line, "a", **{name: day})


def test_nothing_is_in_service_before_its_delivery(line):
    with pytest.raises(Malformed, match="before the batch was delivered"):
        stocked(line, "a", in_service="2018-01-01")
