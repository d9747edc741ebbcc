"""Where a closed track meets tied levers and written orders."""

import pytest

from tests.frame.box import TELEPHONE, back, posts_with, pull
from tests.rules.closing import ADMIT, CLOSED, PROPOSED, REOPEN, REOPENING, RUNNING, STOP, Closing
from tests.rules.test_wrong_line import ACCEPT, OFFER, ORDER

LEVERS = (
    {"id": "25", "kind": "points"},
    {"id": "1", "kind": "signal", "needs": {"25": "normal"}, "works": "s:block"},
    {"id": "2", "kind": "signal", "works": "s:end"},
)


def tied(*steps, **section):
    return Closing(
        "telephone", *steps, posts=posts_with(*LEVERS), sections=[TELEPHONE[0] | section]
    )


@pytest.mark.parametrize("system", ["telephone", "coupled"])
@pytest.mark.parametrize("steps", [PROPOSED, CLOSED, REOPENING])
def test_a_lever_tied_to_a_track_that_is_not_open_stays_normal(system, steps):
    bench = tied(*steps, system=system)
    assert [bench.refuses(words) for words in pull(1, 2)] == ["track_not_open"] * 2
    bench.do(*pull(25))


def test_the_lever_of_the_other_track_is_free():
    tied(*CLOSED, *pull(2), track="double")


def test_an_end_lever_can_be_put_back_and_closing_takes_it_back():
    tied(*pull(2), *PROPOSED, *back(2))
    assert tied(*pull(2), *CLOSED).state.posts["p1"].reversed == ()
    assert tied(*pull(2), *CLOSED, track="double").state.posts["p1"].reversed == ("2",)


def test_the_order_for_the_wrong_line_is_given_with_the_lever_normal_and_the_points_over():
    bench = tied(*CLOSED, OFFER, ACCEPT, track="double")
    assert bench.refuses(*pull(1)) == "track_not_open"
    bench.do(*pull(25), ORDER, *RUNNING[2:], "p2 D train=7 complete=true", "p1 Dz train=7", *REOPEN)


def test_a_movement_may_pass_a_hand_signal_during_a_stop():
    bench = tied(*CLOSED, ADMIT, STOP, "p1 issue_order form=422 signal=hand train=W")
    assert bench.refuses("p1 issue_order form=422 signal=hand train=X") == "traffic_stopped"
