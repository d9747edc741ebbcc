"""The proof finds the hazards that the course texts describe, once their guards are gone."""

from contextlib import ExitStack

import pytest

from interlock.proof import explore, series
from interlock.proof.attempts import attempts
from interlock.proof.trains import TWO_TRAINS
from tests.proof.mutants import changed, without_guard

SWITCHING = ("propose_switch", "stop_traffic")


def search(case, *without):
    return explore(case, only=(a for a in attempts(case) if a.operation.op not in without))


@pytest.mark.parametrize(
    ("system", "variant"), [("ns-2", {"split_button": True}), ("ns-3", {"coupling": "bridge"})]
)
def test_three_posts_are_proven(system, variant):
    assert explore(series.case(system, 3, **variant)).counter_example is None


def test_the_key_turned_with_a_train_in_the_block_ahead_is_found():
    with ExitStack() as stack:
        for code in ("train_between", "block_window_red"):
            stack.enter_context(without_guard("ns-1", "switch_out", code))
        found = search(series.case("ns-1", 3), "stop_traffic").counter_example
    assert found.sequence.count("p2 switch_out towards=p3") == 1
    assert found.breach == series.CLEAR_FOR_A_TAKEN_BLOCK


def test_a_signal_cleared_at_a_red_window_is_found():
    with without_guard("ns-2", "clear_signal", "block_window_red"):
        found = search(series.case("ns-2", 3), *SWITCHING).counter_example
    assert found.breach == series.CLEAR_FOR_A_TAKEN_BLOCK


def test_an_unblock_at_an_open_bridge_is_found():
    with without_guard("ns-3", "unblock", "coupling_unlocked"):
        found = search(series.case("ns-3", 3, coupling="bridge"), *SWITCHING).counter_example
    assert found.breach == series.OVER_THE_BRIDGE


def test_a_block_that_is_never_given_leaves_no_way_back():
    with changed("ns-1", "block", effect=lambda move: move.state):
        assert search(series.case("ns-1", 3), *SWITCHING).counter_example


def test_two_trains_in_blocks_that_have_become_one_are_a_breach():
    model = series.case("ns-1", 3).model
    world = series.Ground((series.Train(0, 0, "2"), series.Train(1, 1, "1")))
    nothing = (False,) * 3
    assert model.breach(world, series.Signals(nothing, nothing, nothing)) is None
    assert model.breach(world, series.Signals(nothing, (False, True, False), nothing)) == TWO_TRAINS


def test_a_train_cannot_be_reported_ended_where_it_is_not():
    case = series.case("ns-2", 3, split_button=True)
    ends = next(a.operation for a in attempts(case) if a.words.startswith("p2 train_ends"))
    assert case.model.after(series.Ground((series.Train(1, 0, "1"),)), ends, None) is None


def test_without_stops_no_train_is_divided_for_there_would_be_no_resuming():
    assert explore(series.case("ns-3", 2, stops=False)).counter_example is None
