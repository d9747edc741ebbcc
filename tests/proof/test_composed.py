"""The composed cases find the holes between block, levers, orders and works, without their guards.

Each search tries only some of a case's operations. A breach found so is one of the whole case too.
"""

from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import pytest

from interlock.engine.catalogue import POST_STEPS, SECTION_STEPS, step_for
from interlock.proof import CASES, explore, explorer, frame, series, trains, two_posts
from interlock.proof.attempts import attempts
from interlock.proof.cases import CLOSED, COMPOSED
from interlock.systems import SYSTEMS
from interlock.systems.coupled.instruments import own, worked
from tests.proof.mutants import FRAME, changed, without_guard, without_shared_guard
from tests.rules.bench import Bench

PASSAGE = ("A", "B", "C", "Cz", "D", "Dz")
CANCELLING = ("A", "B", "cancel", "cancel_ack")
ORDERS = ("issue_order", "withdraw_order")
STOPS = ("correction", "stop_traffic", "resume_traffic")
WORKS = ("open_works", "acknowledge_works", "close_works")
IN_A_SERIES = ("clear_signal", "train_passes", "replace_signal", "block", "hand_release")
ORDER = "p1 issue_order form=422 train=1 signal=block"


def search(name, *ops, without=()):
    tried = (
        attempt
        for attempt in attempts(CASES[name])
        if attempt.operation.op in ops and not any(words in attempt.words for words in without)
    )
    found = explore(CASES[name], only=tried).counter_example
    return found and (found.breach, list(found.sequence))


def without_order_guard(system, code):
    kept = tuple(guard for guard in SYSTEMS[system].order_guards if guard.code != code)
    return patch.dict(SYSTEMS, {system: replace(SYSTEMS[system], order_guards=kept)})


def untried(cases):
    """List each system's operations that give an authority and are in none of its cases."""
    tried = {
        (case.layout.sections["s"].system, attempt.operation.op)
        for case in cases
        for attempt in attempts(case)
    }
    giving = {
        (name, step.op)
        for name, system in SYSTEMS.items()
        for step in (*system.steps, *SECTION_STEPS.values(), *POST_STEPS.values())
        if step.gives
    }
    return giving - tried


def test_every_operation_that_gives_an_authority_is_in_a_composed_case_of_every_system():
    assert untried((COMPOSED | CLOSED).values()) == set()


def test_a_new_way_to_give_an_authority_is_missed(monkeypatch):
    step = step_for(CASES["coupled"].layout, "B", "s")
    monkeypatch.setitem(SECTION_STEPS, "wave_on", step.but(op="wave_on"))
    assert untried((COMPOSED | CLOSED).values()) == {(name, "wave_on") for name in SYSTEMS}


def test_both_block_signals_open_by_tied_levers_are_found():
    with without_shared_guard("lever_reversed"):
        breach, sequence = search("telephone-tied", *PASSAGE, "move_lever", without=["train=2"])
    assert breach == two_posts.BOTH_OPEN
    assert [words for words in sequence if "lever" in words] == [
        "p1 move_lever lever=7 to=reverse",
        "p2 move_lever lever=8 to=reverse",
    ]


def test_a_train_that_is_cancelled_at_its_tied_signal_is_found():
    with without_shared_guard("lever_reversed"):
        breach, sequence = search("telephone-tied", *CANCELLING, "move_lever")
    assert breach == trains.TWO_AUTHORITIES
    assert sequence[2:4] == ["p1 move_lever lever=7 to=reverse", "p1 cancel train=1"]


@pytest.mark.parametrize(
    ("name", "instruments"),
    [
        ("telephone-tied", ()),
        ("coupled-tied", ("unblock", "move_lever", "report_fault", "understood")),
    ],
)
def test_an_order_that_outlives_its_cancellation_is_found(name, instruments):
    with without_shared_guard("order_stands"):
        breach, sequence = search(
            name, *CANCELLING, *ORDERS, *instruments, without=["p1 A train=2"]
        )
    assert breach == trains.TWO_AUTHORITIES
    assert sequence.index(ORDER) < sequence.index("p1 cancel train=1")


def test_an_order_that_outlives_a_reset_is_found():
    with without_shared_guard("order_stands"):
        breach, sequence = search("telephone-tied", "A", "B", *ORDERS, *STOPS)
    assert breach == trains.TWO_AUTHORITIES
    assert "p1 resume_traffic text=x reset=true" in sequence


@pytest.mark.parametrize("system", ["ns-1", "ns-2"])
def test_two_orders_for_one_block_of_a_series_are_found(system):
    with without_order_guard(system, "order_stands"):
        assert search(f"{system}-orders", *IN_A_SERIES, *ORDERS) == (
            trains.TWO_AUTHORITIES,
            [f"{ORDER} towards=p3", f"{ORDER} towards=p3".replace("train=1", "train=2")],
        )


def test_an_order_and_a_clear_signal_for_one_block_are_found():
    with without_guard("ns-2", "clear_signal", "order_stands"):
        assert search("ns-2-tied", *IN_A_SERIES, *ORDERS) == (
            trains.TWO_AUTHORITIES,
            [f"{ORDER} towards=p3", "p1 clear_signal towards=p3"],
        )


def test_an_order_into_a_block_with_a_train_is_found():
    with without_order_guard("ns-2", "block_window_red"):
        assert search("ns-2-tied", *IN_A_SERIES, *ORDERS)[0] == series.ORDER_FOR_A_TAKEN_BLOCK


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("telephone-tied", ("A", "B", "move_lever")),
        ("coupled-tied", ("A", "B", "unblock", "open_block_signal")),
        ("ns-2-tied", ("clear_signal",)),
    ],
)
def test_points_disconnected_under_an_open_signal_are_found(name, opening):
    with without_guard(FRAME, "open_works", "signal_reversed"):
        breach, sequence = search(name, *opening, *WORKS)
    assert (breach, sequence[-1]) == (frame.UNDER_A_SIGNAL, "p1 open_works article=102 lever=25")


@pytest.mark.parametrize(
    "setting", [("authorise",), ("send_message", "reply_message", "move_lever")]
)
def test_works_closed_with_the_points_against_their_lever_are_found(setting):
    with without_guard(FRAME, "close_works", "ground_differs"):
        breach, sequence = search("telephone-tied", *WORKS, *setting)
    assert (breach, sequence[-1]) == (frame.ASTRAY, "p1 close_works lever=25")


@pytest.mark.parametrize("codes", [["route_not_set"], ["blade_removed", "route_not_locked"]])
def test_an_order_over_a_route_that_does_not_lie_right_is_found(codes):
    with ExitStack() as stack:
        for code in codes:
            stack.enter_context(without_guard(FRAME, "issue_order", code))
        breach, _ = search("telephone-tied", "A", "B", "move_lever", *WORKS, *ORDERS)
    assert breach == frame.ORDER_OVER_WORKS


@pytest.mark.parametrize(
    ("name", "ops", "breach"),
    [
        ("telephone-tied", PASSAGE, trains.TWO_TRAINS),
        ("ns-2-tied", IN_A_SERIES, series.CLEAR_FOR_A_TAKEN_BLOCK),
    ],
)
def test_an_untrue_correction_that_stops_nothing_is_found(name, ops, breach):
    assert search(name, *ops, *STOPS, without=["train=2"]) is None
    with changed(FRAME, "correction", effect=lambda move: move.line):
        found, sequence = search(name, *ops, *STOPS, without=["train=2"])
    assert found == breach
    assert any("untrue=true" in words for words in sequence)


def test_a_signal_opened_behind_a_train_that_went_on_its_order_is_found():
    ops = ("A", "B", "unblock", "move_lever", "issue_order", "train_enters", "report_fault")
    seal_work = ("break_seal", "understood", "hand_operate")
    others = ["train=2", "p2 A", "lever=25", "=receiver", "=sender", "=control", "=release"]
    enters = SYSTEMS["coupled"].by_op["train_enters"].effect

    def leaving_the_lock_alone(move):
        return worked(replace(move, state=enters(move)), {"pulled": own(move).pulled})

    with changed("coupled", "train_enters", effect=leaving_the_lock_alone):
        breach, sequence = search("coupled-remedies", *ops, *seal_work, without=others)
    assert breach == two_posts.NOT_ACCEPTED
    assert sequence[-2:] == ["p1 train_enters train=1", "p1 move_lever lever=7 to=reverse"]


@pytest.mark.parametrize(
    ("name", "ops"),
    [
        ("telephone-tied", (*PASSAGE, *CANCELLING, "move_lever", "withdraw_acceptance")),
        ("ns-2-orders", (*IN_A_SERIES, "train_ends", "resume_traffic")),
    ],
)
def test_orders_follow_a_train_that_is_renumbered(name, ops):
    assert search(name, *ops, *ORDERS, "renumber", without=["complete=false", "p3 issue"]) is None


def test_after_an_order_for_the_end_signal_the_way_back_is_the_remedy_of_art_422_b():
    ops = (*PASSAGE, *CANCELLING, *ORDERS, "unblock", "move_lever", "train_enters", "block")
    ops += ("train_arrives", "block_control", "break_seal", "understood", "hand_operate")
    ops += ("open_end_signal", "close_end_signal", "trip_release", "return_release", "repair")
    others = ["p2 A", "p1 issue", "signal=block", "lever=25", "complete=false", "p1 report_fault"]
    breach, sequence = search("coupled-tied", *ops, without=others)
    assert (breach, sequence[-1]) == (explorer.STUCK, "p2 train_arrives train=1 complete=true")
    assert search("coupled-tied", *ops, "report_fault", without=others) is None


def test_no_order_for_the_end_signal_outlives_a_cancellation():
    """Beside an order for the block signal, such an order could never be withdrawn."""
    bench = Bench("coupled")
    bench.do("p1 A train=1", "p1 cancel train=1", "p2 issue_order form=422 train=1 signal=end")
    assert bench.ask("p2 withdraw_order train=1").code == "no_such_order"
