"""Art. 101 to 130: what each puts on the levers, and what releases them."""

import pytest

from interlock import Malformed, explain, steps_due
from interlock.engine.turns import run_from
from interlock.post.frame.kinds import ARTICLES
from tests.frame.box import Box, back, pull
from tests.rules.bench import TRAIN_7
from tests.rules.test_stops import BOTH_EMPTY, RESET, STOP

NEAR = "25 collar order, 29 plate order, 30 plate order"
FAR = "25 collar, 28 collar, 29 collar, 30 collar"
BOLT = "26 sealed plate, 28 plate, 29 plate"
STOP_SIGNAL = "29 plate order held, 32 sealed collar"
VOID = "29 order, 30 order"
PROTECTION = [
    (101, 25, "", NEAR),
    (102, 25, "", NEAR),
    (102, 40, "flank=27", "27 sealed collar, 40 collar order, 41 plate order"),
    (103, 25, "", FAR),
    (104, 25, "", "29 sealed collar, 30 sealed collar"),
    (105, 26, "", BOLT),
    (105, 26, "near=true", "26 order"),
    (106, 26, "", BOLT),
    (107, 29, "", STOP_SIGNAL),
    (107, 32, "", "32 collar"),
    (108, 32, "", "32 collar"),
    (109, 29, "", STOP_SIGNAL),
    (110, 25, "", VOID),
    (111, 41, "", "41 held, auxiliary key afterwards"),
    (112, 29, "", "28 plate order afterwards"),
    (112, "pedal", "", "28 plate order afterwards"),
    (113, 29, "", ""),
    (114, 29, "", "32 sealed collar"),
    (115, 25, "", "25 plate order"),
    (116, 32, "", "32 collar"),
    (117, "bar", "", f"{VOID}, 41 order"),
    (118, "tappet", "", ""),
    (119, 25, "", VOID),
    (119, 29, "", ""),
    (120, 28, "", "28 held, 29 held"),
    (121, 25, "near=true", NEAR),
    (121, 29, "", STOP_SIGNAL),
    (122, 25, "", VOID),
    (123, 29, "", "29 order"),
    (124, 28, "", "29 order"),
    (125, 28, "", "29 order"),
    (126, 30, "", "30 order"),
    (127, 25, "", FAR),
    (127, 26, "", BOLT),
    (128, 28, "", "28 order afterwards"),
    (129, 26, "", "26 plate order"),
    (130, 30, "", "30 order afterwards"),
]


def in_words(p):
    words = (p.sealed and "sealed", p.device, p.before and "order", p.after and "afterwards")
    return " ".join(filter(None, (p.lever, *words, p.held and "held")))


@pytest.mark.parametrize(("article", "on", "more", "expected"), PROTECTION)
def test_each_article_puts_on_its_protection_and_takes_it_off(article, on, more, expected):
    box = Box()
    notice = box.open(article, on, more)
    assert ", ".join(sorted(map(in_words, box.state.posts["p1"].works[0].protection))) == expected
    assert notice.facts["book"] == "es427"
    assert f"under art. {article}" in str(notice.says)
    box.do(f"p1 close_works {'lever' if isinstance(on, int) else 'equipment'}={on}")
    assert box.state == Box().state


def test_no_article_is_left_out():
    assert {row[0] for row in PROTECTION} == set(map(int, ARTICLES)) == set(range(101, 131))


def test_the_notice_gives_the_hour_the_collars_and_the_ban():
    box = Box()
    says = str(box.open(103, 25, "starts=08:30 ends=07:00").says)
    assert "from 08:30" in says
    assert "Lever 25, 28, 29, 30: collar. These levers are not to be moved" in says
    assert box.state.posts["p1"].works[0].ends.isoformat() == "2026-06-02T05:00:00+00:00"
    collar = {"works": "25", "device": "collar", "sealed": False}
    assert box.post()["levers"]["29"] == {"position": "normal", "protection": [collar]}
    assert box.do("p1 safety_notice text=horn").facts["book"] == "es427"


def test_a_start_on_another_day_is_written_with_its_date():
    assert "from 2026-06-09 08:30" in str(Box().open(113, 29, "starts=2026-06-09T08:30").says)


@pytest.mark.parametrize(
    ("words", "place"),
    [("", "lever"), ("lever=25 equipment=bar", "lever"), ("lever=25 flank=29", "flank")],
)
def test_works_name_one_thing_and_only_points_are_flank_points(words, place):
    with pytest.raises(Malformed) as error:
        Box().ask(f"p1 open_works article=101 {words}")
    assert error.value.place == place


def test_what_stands_in_the_way_of_opening_and_acknowledging():
    box = Box()
    assert box.refuses("p1 close_works lever=25") == "no_such_works"
    assert box.refuses("p1 open_works article=103 lever=29") == "wrong_kind_of_lever"
    box.do(*pull(25, 30))
    assert box.refuses("p1 open_works article=103 lever=25") == "signal_reversed"
    box.do(*back(30), "p1 open_works article=101 lever=25")
    assert box.steps() == ["acknowledge_works"]
    assert box.refuses("p1 open_works article=115 lever=25") == "already_under_works"
    assert box.refuses("p1 authorise lever=25 moves=25 checks=ground_set") == "not_acknowledged"
    box.do("p1 acknowledge_works lever=25")
    assert box.steps() == []
    assert box.refuses("p1 acknowledge_works lever=25") == "already_acknowledged"


def test_one_order_with_all_its_checks_is_good_for_one_movement():
    box = Box()
    box.do(*pull(25))
    box.open(122, 25)
    assert box.refuses(*pull(30)) == "lever_protected"
    assert "given for: 29, 30" in str(explain(box.refusal("p1 authorise lever=25")))
    unticked = box.refusal("p1 authorise lever=25 moves=30 checks=conflicts")
    assert "(points_levers)" in str(explain(unticked))
    box.do("p1 authorise lever=25 moves=30 checks=conflicts,points_levers", *pull(30), *back(30))
    assert box.refuses(*pull(30)) == "lever_protected"


def test_no_signal_is_ordered_while_the_points_lie_against_their_lever():
    box = Box()
    box.open(102, 40)
    box.do("p1 authorise lever=40 moves=40 checks=ground_set")
    assert box.refuses("p1 authorise lever=40 moves=41 checks=present") == "lever_not_followed"
    box.do(*pull(40), "p1 authorise lever=40 moves=41 checks=present")


def test_no_signal_is_pulled_while_the_bolt_lies_against_its_lever():
    box = Box()
    box.do(*pull(26))
    box.open(105, 26, "near=true")
    box.do("p1 authorise lever=26 checks=bolt_by_hand")
    assert box.refuses(*pull(28)) == "lever_not_followed"


def test_points_are_not_set_by_hand_under_a_signal():
    box = Box(steps=3)
    box.open(102, 40)
    box.do("p1 authorise lever=40 moves=41 checks=present", *pull(41))
    assert box.refuses("p1 authorise lever=40 moves=40 checks=ground_set") == "lever_locked"


def test_a_route_is_given_up_only_on_the_order_afterwards():
    box = Box()
    box.open(112, 28)
    box.do(*pull(26), "p1 authorise lever=28 checks=button_untouched", *pull(28))
    assert box.refuses(*back(28)) == "lever_protected"
    assert box.refuses("p1 authorise lever=28 checks=button_untouched") == "checks_not_made"
    assert box.do("p1 authorise lever=28 checks=rail_clear", *back(28)).flags == ()


@pytest.mark.parametrize(("article", "order"), [(109, True), (111, False), (120, False)])
@pytest.mark.parametrize(
    ("closing", "early"),
    [
        (back(41), True),
        (["p1 close_block_signal"], True),
        (["p1 move_lever lever=41 to=normal route_clear=true"], False),
        (TRAIN_7[4:6], False),
    ],
)
def test_an_early_return_is_accepted_and_flagged(article, order, closing, early):
    box = Box(steps=3)
    box.open(article, 41)
    box.do(*["p1 authorise lever=41 checks=hold_lever"] * order, *pull(41))
    assert ("returned_early" in box.do(*closing).flags) is early


def test_two_works_over_one_lever_must_both_release_it():
    box = Box()
    box.do(*pull(25))
    box.open(110, 25)
    box.open(104, 27)
    assert str(box.refusal(*pull(30)).rule) == "A.R.S. works art. 110, 104"
    box.do("p1 authorise lever=25 moves=30 checks=blades_and_bolt")
    assert str(box.refusal(*pull(30)).rule) == "A.R.S. works art. 104"
    assert box.refuses("p1 authorise lever=27 moves=30") == "nothing_to_order"
    box.do("p1 close_works lever=27", *pull(30))


KEY = "p2 authorise equipment=pedal checks=rail_clear,signal_closed"


def test_the_auxiliary_key_is_authorised_behind_each_train():
    box = Box()
    box.open(111, "pedal", post="p2")
    for _train in range(2):
        box.do(*TRAIN_7[:11])
        assert box.refuses(KEY) == "nothing_to_order"
        box.do(TRAIN_7[11])
        assert box.refuses("p2 trip_release") == "pedal_out_of_use"
        assert "auxiliary key may be used" in str(box.do(KEY).says)
        box.do(*TRAIN_7[12:])


def test_the_key_is_not_kept_for_the_next_train_across_a_reset():
    box = Box(steps=12)
    box.open(111, "pedal", post="p2")
    box.do(KEY, STOP, *BOTH_EMPTY, RESET, *TRAIN_7[:12])
    assert box.refuses("p2 trip_release") == "pedal_out_of_use"


def test_a_run_of_steps_stops_short_of_the_key():
    def run(box):
        first = steps_due(box.layout, box.state, "s")[0]
        return [due.op for due in run_from(box.layout, box.state, "s", first)]

    box = Box(steps=11)
    assert "trip_release" in run(box)
    box.open(111, "pedal", post="p2")
    assert run(box) == ["close_end_signal"]
