from datetime import UTC, datetime

import pytest

from interlock import Malformed
from tests.rules.bench import Bench

SPRING = datetime(2026, 3, 29, 0, 59, tzinfo=UTC)  # 01:59, and then 03:00
AUTUMN = datetime(2026, 10, 25, 0, 59, tzinfo=UTC)  # 02:59, and then 02:00 again


def disagree(first, answer, waited=0, **when):
    bench = Bench("telephone", given="train=7", **when)
    bench.do(f"p1 A time={first}")
    bench.wait(seconds=waited)
    return "clock_discrepancy" in bench.do(f"p2 B time={answer}").flags


@pytest.mark.parametrize(
    ("first", "answer", "waited", "expected"),
    [
        ("08:05", "08:06", 0, False),
        ("08:05", "08:04", 0, False),
        ("08:05:00", "08:06:05", 0, True),
        ("08:05:00", "08:06:01", 0.9, True),
        ("08:05:00", "08:06:01", 1, False),
        ("08:05", "08:03", 600, True),
        ("08:05", "08:08", 180, False),
        ("23:59", "00:00", 0, False),
        ("20:05", "20:06", 0, False),  # half a day from the clock, so on either side of it
    ],
)
def test_the_one_minute_rule(first, answer, waited, expected):
    assert disagree(first, answer, waited) is expected


@pytest.mark.parametrize(
    ("now", "first", "answer"),
    [
        (SPRING, "01:59", "03:00"),
        (SPRING, "23:59", "00:00"),
        (AUTUMN, "02:59", "02:00"),
        (AUTUMN, "23:59", "00:00"),
    ],
)
def test_a_minute_is_a_minute_on_the_nights_when_the_clocks_change(now, first, answer):
    assert not disagree(first, answer, now=now)


def test_a_clock_that_was_not_put_forward_is_found_out():
    assert disagree("01:59", "02:00", now=SPRING)


@pytest.mark.parametrize(
    "operations",
    [
        ["p1 A", "p2 X"],
        ["p1 A", "p2 B", "p1 C", "p2 Cz"],
        ["p1 A", "p2 B", "p1 C", "p2 Cz", "p2 D", "p1 Dz"],
        ["p1 A", "p1 cancel", "p2 cancel_ack"],
    ],
)
def test_a_disagreement_in_any_pair_is_an_alert_until_the_clocks_are_corrected(operations):
    bench = Bench("telephone", given="train=7 complete=true")
    bench.do(*operations[:-1])
    answer = bench.do(f"{operations[-1]} time=08:08")
    assert answer.facts == {"call_time": "2026-06-01T06:05:00+00:00"}
    assert bench.open_alerts() == ["clock_discrepancy"]
    assert bench.do("p1 clocks_corrected").books == ("p1", "p2")
    assert bench.open_alerts() == []


@pytest.mark.parametrize(("time", "late"), [("08:00", False), ("07:59", True), ("08:11", True)])
def test_a_time_over_five_minutes_from_the_clock_is_a_late_entry(time, late):
    assert ("late" in Bench().do(f"p1 A train=7 time={time}").flags) is late


@pytest.mark.parametrize(
    "typed",
    [
        "08:05",
        "8:05",
        "8.05",
        "8h05",
        "8u05",
        "8U05",
        "0805",
        "805",
        "' 08:05:00 '",
        "2026-06-01T08:05",
        "2026-06-01T06:05:00Z",
        "'2026-06-01 07:05:00.5+01:00'",
    ],
)
def test_a_time_is_read_as_people_type_it(typed):
    written = Bench().do(f"p1 A train=7 time={typed}").operation.time
    assert written == datetime(2026, 6, 1, 6, 5, tzinfo=UTC)


@pytest.mark.parametrize(
    "typed",
    [
        "24:00",
        "08:60",
        "8",
        "noon",
        "٠٨:٠٥",
        "2026-06-01",
        "1899-12-31T23:00",
        "2026-06-02T08:06",
        "0001-01-01T00:00+14:00",
        "9999-12-31T23:59-14:00",
        "2026-03-29T02:30",
        "2026-13-01T08:05",
    ],
)
def test_what_is_no_time_is_malformed(typed):
    with pytest.raises(Malformed) as error:
        Bench().ask(f"p1 A train=7 time={typed}")
    assert error.value.place == "time"
