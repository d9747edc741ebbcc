"""The frame's cases, and the guards of the frame that keep order or stand behind another."""

import pytest

from interlock.post.frame import levers
from interlock.post.on_sight import ORDER_HANDED
from interlock.proof import CASES, explore, frame
from tests.frame.box import ACCEPTED, TELEPHONE, Box, posts_with, pull
from tests.proof.mutants import FRAME, without_guard

OPEN, NOTED = "p1 open_works article=103 lever=1", "p1 acknowledge_works lever=1"
ASK = "p1 send_message form=set_points lever=1 position=reverse signal=5 train=1 number="
FREE = "p1 send_message form=free text=x number="
BY_HAND = (
    *("p1 open_works article=105 lever=3 near=true", "p1 acknowledge_works lever=3"),
    *("p1 authorise lever=3 checks=bolt_by_hand", *pull(3, 2)),
    "p1 authorise lever=3 checks=bolt_by_hand",
)
BLOCK_SIGNAL = {"id": "7", "kind": "signal", "works": "s:block"}

# By operation and guard: the last step must be refused with that code.
REFUSED = {
    ("move_lever", "lever_already_there"): pull(1, 1),
    ("move_lever", "lever_not_followed"): (*BY_HAND, *pull(4)),
    ("move_lever", "track_not_open"): ("p1 close_track text=x", *pull(7)),
    ("move_lever", "no_train_accepted"): pull(7),
    ("move_lever", ORDER_HANDED.code): ("p1 report_bad_track text=x", *ACCEPTED, *pull(7)),
    ("open_works", "already_under_works"): (OPEN, OPEN),
    ("close_works", "ground_differs"): (*BY_HAND[:3], "p1 close_works lever=3"),
    ("acknowledge_works", "already_acknowledged"): (OPEN, NOTED, NOTED),
    ("authorise", "not_acknowledged"): (
        "p1 open_works article=102 lever=1",
        "p1 authorise lever=1 moves=1 checks=ground_set",
    ),
    ("send_message", "not_acknowledged"): (OPEN, ASK + "1"),
    ("send_message", "exchange_unfinished"): (OPEN, NOTED, ASK + "1", ASK + "2"),
    ("send_message", "nothing_released"): (
        *(OPEN, NOTED, ASK + "1"),
        "p1 send_message form=lever_restored lever=1 number=2",
    ),
    ("send_message", "number_waiting"): (FREE + "1", FREE + "1"),
    ("send_message", "too_many_waiting"): [f"{FREE}{number}" for number in range(1, 22)],
}


@pytest.mark.parametrize("guard", REFUSED, ids="-".join)
def test_the_frame_refuses(guard):
    box = Box(posts=posts_with(*frame.LEVERS, BLOCK_SIGNAL), sections=TELEPHONE)
    *before, last = REFUSED[guard]
    for words in before:
        box.do(words)
    assert box.refusal(last).code == guard[1], last


@pytest.mark.parametrize(
    "works", [{"1": ("102", "103", "104")}, {"3": ("105",), "1": ()}], ids=["points", "bolt"]
)
def test_one_piece_of_work_at_a_time_is_proven(works):
    assert explore(frame.case(works)).counter_example is None


def test_a_pull_without_an_answer_is_found():
    with without_guard(FRAME, "move_lever", "lever_protected"):
        found = explore(frame.case({"1": ("103",)})).counter_example
    assert found.breach == frame.NO_ANSWER
    assert found.sequence == (*pull(1), OPEN, *pull(5))


def test_a_signal_without_its_route_is_found():
    with without_guard(FRAME, "move_lever", "route_not_set"):
        found = explore(CASES["frame-points"]).counter_example
    assert (found.breach, found.sequence) == (frame.ROUTE_NOT_SET, (*pull(5),))


def test_points_that_are_moved_by_hand_under_a_signal_are_found():
    with without_guard(FRAME, "authorise", "lever_locked"):
        found = explore(frame.case({"1": ("102",)})).counter_example
    assert found.breach == frame.WRONG_LIE


def test_one_answer_serves_one_pull(monkeypatch):
    monkeypatch.setattr(levers, "_after", lambda works, lever, to: works)
    found = explore(frame.case({"1": ("103",)})).counter_example
    assert found.breach == frame.NO_ANSWER
    assert found.sequence.count(*pull(5)) == 2
