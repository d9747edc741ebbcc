from datetime import UTC, datetime

import pytest

from interlock import Actor
from tests.rules.bench import Bench

ANNA = Actor("1", "Anna")


def test_a_close_says_what_is_open_and_takes_nothing_off_the_record():
    bench = Bench(steps=9)
    bench.do("p1 sign_on acknowledged=true", actor=ANNA)
    before = bench.state
    event = bench.do("p1 close_day", actor=ANNA)
    assert (event.books, bench.state) == (("p1",), before)
    assert "Train 7 is under way" in bench.hand_over("p1")
    assert str(event.says) == (
        f"Anna closes the day of 2026-06-01 at Post 1. Still open: {bench.hand_over('p1')}"
    )


def test_a_post_at_rest_has_nothing_open_and_may_work_on():
    bench = Bench()
    assert str(bench.do("p1 close_day").says).endswith("at Post 1. Nothing is open.")
    bench.goes_on()
    bench.do("p1 close_day")


@pytest.mark.parametrize(
    ("utc_hour", "given", "closed"),
    [
        (0, "", "2026-05-31"),
        (1, "", "2026-05-31"),
        (2, "", "2026-06-01"),
        (0, "date=2026-06-01", "2026-06-01"),
        (8, "time=2026-05-30T22:00", "2026-05-30"),
    ],
)
def test_until_four_at_night_it_closes_the_day_before(utc_hour, given, closed):
    bench = Bench(now=datetime(2026, 6, 1, utc_hour, tzinfo=UTC))
    assert bench.do(f"p1 close_day {given}").facts == {"closes": closed}


@pytest.mark.parametrize("given", ["date=2026-06-02", "time=2026-06-02T07:00"])
def test_a_day_ahead_cannot_be_closed(given):
    refusal = Bench().refusal(f"p1 close_day {given}")
    assert refusal.code == "day_ahead"
    assert str(refusal.obstacle).startswith("2026-06-02 lies ahead")
