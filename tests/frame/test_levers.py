"""The frame's description, its locking, and levers that are tied to a section's signals."""

import pytest

from interlock import Malformed, explain
from interlock.post.frame.answers import REPLY_MESSAGE
from interlock.post.frame.route_table import Levers
from interlock.post.frame.works import OPEN_WORKS
from tests.frame.box import ACCEPTED, TELEPHONE, Box, back, posts_with, pull
from tests.rules.bench import TRAIN_7
from tests.rules.test_out_of_order import BY_TELEPHONE
from tests.rules.test_stops import BOTH_EMPTY, RESET, STOP


def signal(id="2", **more):
    return {"id": id, "kind": "signal", **more}


POINTS = {"id": "1", "kind": "points"}


@pytest.mark.parametrize(
    ("levers", "place", "cause"),
    [
        ([POINTS], "id", "used twice"),
        ([signal(kind="sinal")], "kind", "Did you mean “signal”"),
        ([signal(need={})], "need", "Did you mean “needs”"),
        ([signal(needs=["1"])], "needs", "named values"),
        ([signal(needs=False)], "needs", "named values"),
        ([signal(needs={"1": "left"})], "needs", "normal, reverse"),
        ([signal(needs={"9": "normal"})], "needs", "“9” is not known"),
        ([signal(needs={"2": "normal"})], "needs", "never be pulled"),
        (
            [signal(needs={"1": "normal", "3": "reverse"}), signal("3", needs={"1": "reverse"})],
            "needs",
            "never be pulled",
        ),
        ([signal(works="s")], "works", "SECTION:block"),
        ([signal(works=":block")], "works", "SECTION:block"),
        ([signal(kind="bolt", works="s:end")], "works", "Only a signal lever"),
        ([signal(works="t:end")], "works", "“t” is not known"),
    ],
)
def test_a_wrong_frame_is_refused_with_place_and_cause(levers, place, cause):
    with pytest.raises(Malformed, match=cause) as error:
        Box(posts=posts_with(POINTS, *levers))
    assert error.value.place == f"posts[0].levers[1].{place}"


def test_a_signal_has_one_lever():
    with pytest.raises(Malformed, match=r"levers\[1\].works: “s:end” is used twice"):
        Box(posts=posts_with(signal("1", works="s:end"), signal(works="s:end")))


def test_the_schema_names_every_key_of_a_lever():
    assert set(Levers("", "").schema()["items"]["properties"]) == {"id", "kind", "works", "needs"}


def test_a_route_is_set_in_order_and_given_up_in_reverse():
    box = Box()
    assert box.refuses(*back(25)) == "lever_already_there"
    assert str(explain(box.refusal(*pull(29)))) == "Lever 29 needs: 28 reverse."
    box.do(*pull(26, 28, 29, 32))
    assert {box.refuses(move) for move in (*pull(25), *back(26, 28, 29))} == {"lever_locked"}
    box.do(*back(32, 29, 28, 26))
    assert box.state == Box().state


def test_an_unknown_lever_is_malformed():
    with pytest.raises(Malformed, match="lever: “99” is not known"):
        Box().ask(*pull(99))


def test_tied_levers_and_their_signals_work_each_other():
    by_lever = {
        "p1 open_block_signal": pull(41),
        "p1 close_block_signal": back(41),
        "p2 open_end_signal": pull(51, post="p2"),
        "p2 close_end_signal": back(51, post="p2"),
    }
    levers, signals, seen = Box(), Box(), set()
    for step in TRAIN_7:
        levers.do(*by_lever.get(step, [step]))
        signals.do(step)
        assert levers.state == signals.state
        seen |= signals.reversed() | signals.reversed("p2")
    assert seen == {"41", "51"}


def test_the_block_locks_the_lever_and_the_frame_locks_the_signal():
    assert Box().refuses(*pull(41)) == Box().refuses("p1 open_block_signal")
    box = Box(steps=3)
    box.do(*pull(40))
    assert box.refuses("p1 open_block_signal") == "route_not_set"


@pytest.mark.parametrize(
    ("done", "post", "points", "op"), [(3, "p1", 40, "block"), (9, "p2", 50, "end")]
)
def test_a_collar_refuses_the_sections_signal(done, post, points, op):
    box = Box(steps=done)
    box.open(104, points, post=post)
    refusal = box.refusal(f"{post} open_{op}_signal")
    assert (refusal.code, str(refusal.rule)) == ("lever_protected", "A.R.S. works art. 104")


@pytest.mark.parametrize("fault", [(), BY_TELEPHONE])
def test_a_reset_takes_back_a_tied_lever_and_its_distant(fault):
    box = Box(steps=4)
    box.do(*pull(42, 27), *fault, STOP, *BOTH_EMPTY)
    assert box.reversed() == {"27", "41", "42"}
    box.do(RESET)
    assert box.reversed() == {"27"}


def test_an_order_to_put_a_lever_back_is_no_order_to_pull_it_after_a_reset():
    box = Box(steps=4)
    box.open(128, 41)
    box.do("p1 authorise lever=41 checks=rail_clear", STOP, *BOTH_EMPTY, RESET, *TRAIN_7[:3])
    assert box.refuses(*pull(41)) == "lever_protected"


@pytest.mark.parametrize(("changes", "fault"), [({"sections": TELEPHONE}, ()), ({}, BY_TELEPHONE)])
def test_by_telephone_a_block_lever_needs_an_accepted_train(changes, fault):
    box = Box(**changes)
    box.do(*fault)
    assert box.refuses(*pull(41)) == "no_train_accepted"
    box.do(*ACCEPTED, *pull(41), *back(41), STOP)
    assert box.refuses(*pull(41)) == "no_train_accepted"


def test_a_repair_takes_back_a_lever_that_was_left_reversed():
    box = Box()
    box.do(*BY_TELEPHONE, *pull(51, post="p2"), "p1 repair")
    assert box.state == Box().state


def test_the_fields_of_the_frames_operations_have_their_json_types():
    fields = (*OPEN_WORKS.fields, *REPLY_MESSAGE.fields)
    types = {field.name: field.schema()["type"] for field in fields}
    assert (types["flank"], types["near"], types["number"]) == ("array", "boolean", "integer")
