"""Where written orders meet the route and the works, and where works meet open signals."""

import pytest

from interlock import explain
from interlock.post.order_targets import SIGNAL_NAMED, TOWARDS
from tests.frame.box import ACCEPTED, TELEPHONE, Box, back, pull
from tests.rules.bench import TRAIN_7
from tests.rules.test_authorities import END_ORDER, ORDER, RUN, SEAL_WORK
from tests.rules.test_stops import STOP

HAND = f"{ORDER} signal=hand"
KEY = "p2 authorise equipment=pedal checks=rail_clear,signal_closed"
REVERSED_FOR_7 = (
    "p1 send_message form=set_points lever=25 position=reverse signal=30 train=7 number=5",
    "p1 reply_message answers=5 number=49",
)
RESTORED = (
    "p1 send_message form=lever_restored lever=25 number=6",
    "p1 reply_message answers=6 number=50",
)
BOLTED_FOR_7 = (
    "p1 send_message form=bolt_points lever=26 position=reverse signal=29 train=7 number=2",
    "p1 reply_message answers=2 number=41",
)


def test_an_order_for_a_signal_needs_its_whole_route():
    box = Box()
    for lever in (26, 28):
        assert box.refuses(f"{ORDER} signal=29") == "route_not_set"
        box.do(*pull(lever))
    box.do(f"{ORDER} signal=29")


@pytest.mark.parametrize("signal", ["block", "1", "starter"])
def test_the_route_of_a_tied_lever_counts_however_the_signal_is_named(signal):
    box = Box("tied-telephone")
    box.do(*ACCEPTED, *pull(25))
    assert box.refuses(f"{ORDER} signal={signal}") == "route_not_set"
    box.do(*back(25), "p1 open_works article=104 lever=25")
    assert box.refuses(f"{ORDER} signal={signal}") == "blade_removed"


def test_the_route_of_a_tied_end_signal_counts():
    box = Box(steps=9)
    box.do(*pull(50, post="p2"))
    assert box.refuses(END_ORDER) == "route_not_set"


def test_a_removed_blade_bars_the_routes_over_it_and_every_hand_signal_at_the_post():
    box = Box("frame")
    box.open(104, 25)
    for words in (f"{ORDER} signal=29", HAND):
        assert "104" in str(box.refusal(words).rule)
    box.do(*pull(27), f"{ORDER} signal=31", "p2 issue_order form=422 train=7 signal=hand")


@pytest.mark.parametrize(
    ("line", "article", "lever", "exchange", "signal"),
    [("frame", 103, 25, REVERSED_FOR_7, 30), ("bolt", 105, 26, BOLTED_FOR_7, 29)],
)
def test_under_an_exchange_the_order_is_for_the_train_of_the_message(
    line, article, lever, exchange, signal
):
    box, order = Box(line), f"{ORDER} signal={signal}"
    box.open(article, lever)
    box.refusal(order)
    box.do(*exchange, *pull(lever, signal))
    assert box.refuses(f"{order} train=8") == "released_for_another_train"
    box.do(order, "p1 A train=7", "p1 renumber train=7 becomes=8", f"{order} train=8")
    assert box.refuses(order) == "released_for_another_train"


def test_during_a_stop_a_hand_signal_is_passed_only_by_a_train_that_is_inside():
    box = Box("telephone")
    box.do(*ACCEPTED, STOP)
    assert box.refuses(HAND) == "traffic_stopped"
    box.do(RUN[0], HAND)
    assert box.refuses(f"{HAND} train=8") == "traffic_stopped"


def test_at_a_junction_a_stop_bars_a_hand_signal_only_for_the_section_that_is_named():
    box, hand = Box("junction"), "j issue_order form=422 train=7 signal=hand"
    box.do("w stop_traffic reason=other", hand, f"{hand} section=jz")
    assert box.refuses(f"{hand} section=wj") == "traffic_stopped"


def test_the_desk_is_offered_the_signals_that_the_post_has():
    station, series = Box().layout, Box("ns-2").layout
    assert list(SIGNAL_NAMED.options(station, "p1", "")) == ["block", "end", "29", "30", "hand"]
    assert list(SIGNAL_NAMED.options(series, "m", "s")) == ["block", "hand"]
    assert TOWARDS.applies(series, "m", "")
    assert not TOWARDS.applies(station, "p1", "")


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("by_telephone", [False, True])
@pytest.mark.parametrize("article", [109, 114])
def test_a_signal_under_works_stays_at_danger_and_needs_an_order(article, by_telephone, ordered):
    box = Box(sections=TELEPHONE, steps=2) if by_telephone else Box(steps=3)
    box.open(article, 41)
    box.do(*["p1 authorise lever=41 checks=hold_lever"] * (article == 109))
    assert "stays at danger" in str(box.do(*pull(41)).says)
    entry = box.do(*[ORDER] * ordered, RUN[0] if by_telephone else TRAIN_7[4])
    assert ("no_order" in entry.flags) is not ordered
    if not by_telephone:
        assert not any("no_order" in box.do(step).flags for step in TRAIN_7[5:])


def test_with_instruments_the_book_says_so_too_when_the_signal_is_opened_without_naming_its_lever():
    box = Box(steps=3)
    box.open(114, 41)
    assert "stays at danger" in str(box.do("p1 open_block_signal").says)


@pytest.mark.parametrize(
    ("article", "lever", "pulled"),
    [
        (102, 25, (26, 28, 29)),
        (103, 25, (26, 28)),
        (105, 26, (26, 28)),
        (109, 29, (26, 28, 29)),
        (112, 28, (26, 28)),
    ],
)
def test_works_wait_for_each_signal_or_route_lever_that_gets_a_collar_or_a_plate(
    article, lever, pulled
):
    box, opening = Box(), f"p1 open_works article={article} lever={lever}"
    box.do(*pull(*pulled))
    assert box.refuses(opening) == "signal_reversed"
    box.do(*back(pulled[-1]), opening)


def test_works_that_put_nothing_on_the_open_signal_may_begin():
    box = Box(steps=4)
    box.do("p1 open_works article=113 lever=41", "p1 open_works article=102 lever=27")


@pytest.mark.parametrize(
    ("article", "lever", "more", "check"),
    [(102, 25, "", "ground_set"), (105, 26, "near=true", "bolt_by_hand")],
)
@pytest.mark.parametrize("follows", [False, True])
def test_a_ground_movement_that_the_lever_did_not_follow_must_be_seen_to_agree(
    article, lever, more, check, follows
):
    box, close = Box(), f"p1 close_works lever={lever}"
    box.open(article, lever, more)
    box.do(f"p1 authorise lever={lever} moves={lever} checks={check}", *pull(lever) * follows)
    if follows:
        assert "seen to agree" not in str(box.do(close).says)
    else:
        assert "last set reverse" in str(explain(box.refusal(close)))
        assert box.refuses(f"{close} agrees=false") == "ground_differs"
        assert "seen to agree" in str(box.do(f"{close} agrees=true").says)


@pytest.mark.parametrize("follows", [False, True])
def test_points_stay_as_the_last_answer_set_them(follows):
    box = Box("frame")
    box.open(103, 25)
    box.do(*REVERSED_FOR_7, *pull(25) * follows, *RESTORED)
    if not follows:
        assert box.refuses("p1 close_works lever=25") == "ground_differs"
    box.do(f"p1 close_works lever=25 agrees={str(not follows).lower()}")


def test_a_bolt_that_is_reported_restored_lies_normal():
    box = Box("bolt")
    box.open(105, 26)
    box.do(*BOLTED_FOR_7, *pull(26, 29), *back(29, 26))
    box.do("p1 send_message form=bolt_restored lever=26 number=5")
    box.do("p1 reply_message answers=5 number=62", "p1 close_works lever=26")


@pytest.mark.parametrize("arrival", [TRAIN_7[9:12], (END_ORDER, TRAIN_7[10])])
def test_art_111_seal_work_in_place_of_the_pedal_waits_for_the_officer_each_time(arrival):
    box = Box()
    box.open(111, "pedal", post="p2")
    for _train in range(2):
        box.do(*TRAIN_7[:9], *arrival, "p2 report_fault part=release")
        assert box.refuses(SEAL_WORK[0]) == "pedal_out_of_use"
        box.do(KEY, *SEAL_WORK, *TRAIN_7[13:])


def test_art_111_leaves_other_seal_work_alone():
    box = Box(steps=7)
    box.open(111, "pedal", post="p2")
    box.do("p2 report_fault part=control", "p2 break_seal part=control")


def test_art_120_the_24_hours_run_from_the_first_telegram_to_the_depots():
    box, told = Box(), "p1 tell_of_bad_track told=depots"
    box.do("p1 report_bad_track", "p1 place_caution_signals")
    box.wait(hours=30)
    assert box.refuses("p1 start_track_work") == "too_soon"
    box.do(told)
    box.wait(hours=23)
    box.do(told)
    assert box.refuses("p1 start_track_work") == "too_soon"
    assert "Three detonators" in box.advice()
    box.wait(hours=1)
    box.do("p1 start_track_work")
