"""The guards of Zugmeldung that the proof does not miss, and the hazards that are its own."""

from dataclasses import replace
from unittest.mock import patch

import pytest

from interlock.proof import CASES, explore, trains
from interlock.systems import SYSTEMS
from tests.proof.mutants import changed, without_guard
from tests.proof.test_composed import ORDERS, search, without_order_guard
from tests.rules.bench import Bench

NAME = "zugmeldung"
MESSAGES = ("offer", "accept", "refuse", "depart", "report_back")
CLOSING = ("close_track", "agree_closing")
STOP = "p2 stop_traffic reason=obstruction"
ORDER = "p1 issue_order form=422 signal=block"
OFFERED, ACCEPTED = ("p1 offer",), ("p1 offer", "p2 accept")
RUNNING, BACK = (*ACCEPTED, "p1 depart"), "p2 report_back complete=true"
CLOSED = ("p1 close_track text=x towards=p1", "p2 agree_closing towards=p1")
WHEN_DUE = {
    "p2 accept": OFFERED,
    "p2 refuse": OFFERED,
    "p1 depart": ACCEPTED,
    BACK: RUNNING,
    "p2 cancel_ack": (*OFFERED, "p1 cancel"),
    "p2 withdraw_acceptance": ACCEPTED,
}


def _out_of_turn():
    for words, before in WHEN_DUE.items():
        post, rest = words.split(" ", 1)
        other, code = ("p2", "not_the_sender") if post == "p1" else ("p1", "not_the_receiver")
        yield "", before, f"{other} {rest}", code
        yield "", before, f"{words} train=8", "wrong_train"
        yield "", RUNNING if words == "p1 depart" else (), words, "out_of_order"


REFUSED = {
    (NAME, words.split()[1], code): (NAME + line, before, words)
    for line, before, words, code in (
        *_out_of_turn(),
        ("", (), "p1 cancel", "out_of_order"),
        ("", (STOP,), "p1 offer", "traffic_stopped"),
        ("", (*OFFERED, STOP), "p2 accept", "traffic_stopped"),
        (
            "",
            (*ACCEPTED, "p2 withdraw_acceptance"),
            "p2 withdraw_acceptance",
            "acceptance_withdrawn",
        ),
        ("", (), "p1 repair text=x", "no_fault"),
        ("-double", (), "p1 offer", "no_offer_on_double_track"),
        ("-double", CLOSED, "p2 offer", "wrong_line"),
        ("-double", (ORDER, *CLOSED), "p2 offer train=8 wrong_line=true", "order_stands"),
        ("-double", (ORDER,), "p1 depart train=8", "order_stands"),
        ("-double", (STOP,), "p1 depart", "traffic_stopped"),
    )
}


@pytest.mark.parametrize("guard", REFUSED, ids="-".join)
def test_zugmeldung_refuses(guard):
    line, before, words = REFUSED[guard]
    bench = Bench(line, given="train=7")
    bench.do(*before)
    assert bench.refuses(words) == guard[2], words


@pytest.mark.parametrize("name", ["zugmeldung-closed", "zugmeldung-short-tied"])
@pytest.mark.slow
def test_single_track_is_proven(name):
    assert explore(CASES[name]).counter_example is None


def test_a_waiting_offer_that_is_accepted_while_the_track_is_taken_is_found():
    with changed(NAME, "accept", guards=()):
        assert search("zugmeldung-single", "offer", "accept")[0] == trains.TWO_AUTHORITIES


def test_a_second_departure_into_one_track_is_found():
    with changed(NAME, "depart", guards=()):
        found = search("zugmeldung-double", "depart")
    assert found == (trains.TWO_TRAINS, ["p1 depart train=1", "p1 depart train=1"])


def test_a_departure_in_front_of_a_driver_with_an_order_is_found():
    with without_guard(NAME, "depart", "order_stands"):
        assert search("zugmeldung-double-tied", "depart", *ORDERS)[0] == trains.TWO_TRAINS


def test_an_order_behind_a_running_train_is_found():
    with without_order_guard(NAME, "order_round_the_block"):
        assert search("zugmeldung-double-tied", *ORDERS)[0] == trains.TWO_AUTHORITIES


def test_a_lever_that_is_pulled_behind_a_running_train_is_found():
    with patch.dict(SYSTEMS, {NAME: replace(SYSTEMS[NAME], admits=lambda *_: True)}):
        assert search("zugmeldung-double-tied", "depart", "move_lever")[0] == trains.TWO_TRAINS


def test_an_offer_by_the_wrong_line_against_an_order_is_found():
    with without_guard(NAME, "offer", "order_stands"):
        found = search("zugmeldung-wrong-line", "offer", "accept", "issue_order", *CLOSING)
    assert found[0] == trains.TWO_AUTHORITIES


def test_double_track_is_sound_in_a_narrow_search():
    ops = (*MESSAGES, *ORDERS, "move_lever", "correction", "resume_traffic")
    assert search("zugmeldung-double-tied", *ops, without=["=25"]) is None
