"""The watchdogs of a post, on the rules alone."""

from dataclasses import replace
from datetime import date

from interlock.engine.watchdogs import too_long
from interlock.model.detonator_stock import Batch
from tests.rules.bench import Bench


def kinds(bench):
    return [alert.kind for alert in too_long(bench.layout, bench.state, bench.now, lambda *_: None)]


def test_works_past_their_end():
    bench = Bench("frame")
    bench.do("p1 open_works article=103 lever=25 ends=09:00")
    bench.wait(hours=1)
    assert kinds(bench) == []
    bench.wait(seconds=1)
    assert kinds(bench) == ["works_overrun"]


def test_detonators_that_missed_september():
    bench, delivered = Bench(), date(2026, 1, 1)
    stocked = replace(
        bench.state.posts["p1"], detonators=(Batch("a", "", 6, delivered, delivered),)
    )
    bench.state = bench.state.with_post("p1", stocked)
    bench.wait(days=121)
    assert kinds(bench) == []
    bench.wait(days=1)
    assert kinds(bench) == ["detonator_test"]
