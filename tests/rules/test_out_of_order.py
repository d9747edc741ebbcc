"""Coupled instruments around a fault: unused releases, telephone block, the wires, the repair."""

import pytest

from tests.rules.bench import TRAIN_7, Bench
from tests.rules.test_fault_table import seal_work
from tests.rules.test_stops import BOTH_CLEAR, BOTH_EMPTY, RESET, RESUME, STOP

CANCELLED = ("p1 cancel train=7", "p2 cancel_ack train=7")
GIVING_BACK = ("p1 block", *seal_work("p2", "release"), "p2 block_control")
BY_TELEPHONE = ("p1 report_fault part=control", "p2 understood")


def bench_after(done, *operations):
    bench = Bench(steps=done)
    bench.do(*operations)
    return bench


def test_an_unused_release_is_given_back_for_a_train_the_other_way():
    bench = bench_after(3, *CANCELLED)
    assert bench.refuses("p2 return_release") == "no_unused_release"
    assert "collar on its lever" in bench.reminders("p2")[0]
    bench.do("p1 return_release", "p1 open_block_signal", "p1 close_block_signal", *GIVING_BACK)
    assert bench.track() == Bench().track()
    bench.do("p2 A train=8", "p1 B train=8", "p1 unblock")
    assert bench.refuses("p2 C train=8") == "not_blocked"


def test_a_release_that_was_already_pulled_is_given_back_without_another_opening():
    bench = bench_after(4, "p1 close_block_signal", *CANCELLED, "p1 return_release", *GIVING_BACK)
    assert bench.track() == Bench().track()


def test_a_release_is_not_given_back_under_an_accepted_train():
    assert Bench(steps=3).refuses("p1 return_release") == "out_of_order"


def test_a_stop_holds_up_a_remedys_opening():
    bench = bench_after(3, *CANCELLED, "p1 return_release", STOP)
    assert bench.refuses("p1 open_block_signal") == "traffic_stopped"
    bench.do(*BOTH_CLEAR, RESUME, "p1 open_block_signal")


def test_a_train_under_way_runs_out_by_telephone():
    bench = bench_after(5, *BY_TELEPHONE)
    assert bench.refuses("p1 cancel train=7") == "train_has_entered"
    assert bench.refuses("p1 close_block_signal") == "telephone_block"
    assert "not followed" in bench.reminders("p1")[0]
    assert bench.do("p1 C train=7").books == ("p1", "p2")
    bench.do("p2 Cz train=7")
    assert bench.refuses("p2 D train=7") == "tail_signal_unchecked"
    assert bench.refuses("p1 repair") == "out_of_order"


def test_a_cancellation_is_refused_when_the_signal_is_said_to_be_open():
    bench = bench_after(4, *BY_TELEPHONE)
    assert bench.refuses("p1 cancel train=7 at_danger=false") == "signal_not_at_danger"


def test_further_reports_under_telephone_block_are_only_entered():
    bench = bench_after(0, *BY_TELEPHONE)
    before = bench.state
    assert bench.do("p2 report_fault part=receiver").books == ("p1", "p2")
    assert bench.state == before


def test_the_answer_to_telephone_block_is_still_owed_after_a_reset():
    bench = bench_after(1, BY_TELEPHONE[0], STOP, *BOTH_EMPTY, RESET)
    assert (bench.refuses("p1 A train=8"), bench.due()) == ("not_understood", ["p2 understood"])


@pytest.mark.parametrize(
    ("before", "working"),
    [
        (["p1 report_fault part=bell"], "instruments"),
        ([*CANCELLED, "p1 return_release"], "instruments"),
        (["p1 report_fault part=receiver"], "telephone"),
        (["p1 report_fault part=receiver", *seal_work("p1", "receiver")], "telephone"),
    ],
)
def test_after_a_reset_instruments_with_a_fault_or_a_broken_seal_are_not_trusted(before, working):
    bench = bench_after(3, *before, STOP, *BOTH_EMPTY, RESET, "p2 A train=8")
    assert bench.section()["working"] == working


def test_with_bell_and_telephone_both_faulty_only_an_accepted_train_runs():
    both = ("p1 report_fault part=bell", "p2 report_fault part=telephone")
    assert bench_after(1, *both).refuses(TRAIN_7[1]) == "out_of_touch"
    bench = bench_after(2, *both, *TRAIN_7[2:])
    assert bench.refuses(TRAIN_7[0]) == "out_of_touch"
    bench.do("p1 repair part=bell", TRAIN_7[0])
    assert bench.refuses("p1 repair part=bell") == "no_fault"
    assert bench.refuses("p1 repair part=sender") == "whole_instrument"


@pytest.mark.parametrize(
    "fault",
    [["p1 report_fault part=bell"], ["p1 report_fault part=sender", *seal_work("p1", "sender")]],
)
def test_c_is_entered_while_the_bell_is_faulty_or_a_seal_broken(fault):
    assert bench_after(7, *fault).do("p1 C train=7").books == ("p1", "p2")


def test_only_bell_and_telephone_are_repaired_during_a_remedy():
    bench = bench_after(0, "p1 report_fault part=receiver", "p1 report_fault part=bell")
    assert bench.refuses("p1 repair") == "remedy_pending"
    bench.do("p1 repair part=bell")
    assert bench.reminders("p1") == ["A remedy is under way"]


@pytest.mark.parametrize(
    "announced",
    [
        ["p2 report_fault part=control"],
        ["p1 report_fault part=receiver", "p2 release_in_error"],
        [*TRAIN_7[:3], "p2 report_fault part=sender", "p2 break_seal part=sender"],
    ],
)
def test_an_announcement_in_full_stands_in_both_books_under_the_one_minute_rule(announced):
    bench = Bench()
    assert bench.do(*announced).books == ("p1", "p2")
    answer = bench.do("p1 understood time=08:03")
    assert (answer.books, answer.flags) == (("p1", "p2"), ("clock_discrepancy",))
