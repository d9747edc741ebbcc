from datetime import timedelta

import pytest

from interlock.engine.watchdogs import too_long
from tests.rules.closing import CLOSED, PROPOSED, REOPEN, REOPENING, Closing, every_system


def raised(bench):
    long_ago = bench.now - timedelta(days=1)
    return list(too_long(bench.layout, bench.state, bench.now, lambda *_: long_ago))


@every_system
def test_a_closure_that_outlasts_its_time_is_raised_and_its_movements_are_not(name):
    bench = Closing(name, "{near} close_track text=x until=09:00", CLOSED[1], inside=True)
    bench.wait(minutes=54)
    assert raised(bench) == []
    bench.wait(minutes=2)
    (alert,) = raised(bench)
    assert alert.kind == "closure_overdue"
    assert "Until 09:00. Inside: 7." in str(alert.says)
    bench.do("{far} report_out train=7 complete=true", *REOPEN)
    assert raised(bench) == []


@pytest.mark.parametrize(
    ("steps", "kinds"), [(PROPOSED, ["unanswered"]), (CLOSED, []), (REOPENING, ["unanswered"])]
)
def test_without_a_time_only_an_unanswered_proposal_is_raised(steps, kinds):
    bench = Closing("telephone", *steps)
    bench.wait(hours=9)
    assert [alert.kind for alert in raised(bench)] == kinds
