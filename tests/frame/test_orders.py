"""Written orders, and bad track."""

import pytest

from interlock import Malformed, decide, evolve, read_operation
from tests.frame.box import ACCEPTED, TELEPHONE, Box, pull
from tests.rules.bench import TRAIN_7
from tests.rules.test_out_of_order import BY_TELEPHONE
from tests.rules.test_stops import BOTH_EMPTY, RESET, STOP

PASS = "p1 issue_order form=422 train=7"
ON_SIGHT = "p1 issue_order form=378 train=7"
ROUND, NO_ORDER = "order_round_the_block", "no_order_for_bad_track"


def report(box, **fields):
    request = {"post": "p1", "op": "report_bad_track", **fields}
    event = decide(box.layout, box.state, read_operation(box.layout, request, box.now))
    box.state = evolve(box.layout, box.state, event)
    return event


@pytest.mark.parametrize("signal", ["", "block", "s:block", "41", "25", "starter"])
def test_a_422_is_given_only_between_the_pull_on_a_release_and_the_entry(signal):
    box = Box()
    for done, step in enumerate(TRAIN_7):
        if done == 4:
            assert "pass the block signal" in str(box.do(f"{PASS} signal={signal}").says)
        else:
            assert box.refuses(f"{PASS} signal={signal}") == ROUND
        assert box.refuses(f"{PASS} signal={signal} train=8") == ROUND
        assert box.refuses("p2 issue_order form=422 train=7") == ROUND
        box.do(step)


@pytest.mark.parametrize(("changes", "fault"), [({"sections": TELEPHONE}, ()), ({}, BY_TELEPHONE)])
def test_by_telephone_a_422_needs_the_train_accepted_and_traffic_running(changes, fault):
    box = Box(**changes)
    box.do(*fault, ACCEPTED[0])
    assert box.refuses(PASS) == ROUND
    box.do(ACCEPTED[1], PASS, STOP)
    assert box.refuses(PASS) == ROUND


@pytest.mark.parametrize(
    ("signal", "words"), [("end", "the end signal"), ("29", "signal 29"), ("hand", "hand stop")]
)
def test_a_422_for_another_signal_lets_no_train_into_the_section(signal, words):
    box = Box()
    box.do(*pull(26, 28))
    before = box.state
    event = box.do(f"{PASS} signal={signal}")
    assert words in str(event.says)
    assert (event.facts["book"], box.state) == ("orders", before)


def test_at_a_junction_an_order_names_its_section():
    box = Box(sections=[*TELEPHONE, {**TELEPHONE[0], "id": "t"}])
    with pytest.raises(Malformed, match="section: Say which section"):
        box.ask(PASS)
    box.do(*(f"{step} section=t" for step in ACCEPTED), f"{PASS} signal=t:block")
    assert box.refuses(f"{PASS} section=t signal=41") == ROUND


def test_under_works_the_lever_locks_the_route_first():
    box = Box()
    box.open(114, 29)
    assert box.refuses(f"{PASS} signal=29") == "route_not_locked"
    box.do(*pull(26, 28, 29), f"{PASS} signal=29")


def test_who_may_do_what():
    box = Box()
    box.open(102, 25)
    for words, roles in {
        PASS: "supervisor",
        f"{PASS} signal=29": "officer",
        "p2 issue_order form=422 train=7": "signaller",
        ON_SIGHT: "signaller supervisor officer",
        "p1 authorise lever=25 moves=25": "officer",
        "p1 authorise lever=25 moves=29": "supervisor",
        "p1 authorise lever=27": "officer supervisor",
        "p1 open_works article=104 lever=27": "officer",
        "p1 acknowledge_works lever=25": "signaller",
        "p1 close_works lever=25": "officer",
        "p1 move_lever lever=25 to=normal": "signaller",
        "p1 lift_restriction text=x": "supervisor",
    }.items():
        assert box.roles(words) == roles, words


def test_every_train_needs_its_own_378_from_the_post_before_it():
    box = Box()
    box.do(ON_SIGHT, "p2 report_bad_track")
    for _train in range(2):
        box.do(*TRAIN_7[:3], f"{ON_SIGHT} train=8", "p2 issue_order form=378 train=7")
        assert box.due()[0] == "p1 issue_order"
        for opening in (*pull(41), "p1 open_block_signal", "p1 open_block_signal train=8"):
            assert box.refuses(opening) == NO_ORDER
        assert "20 km/h at most" in str(box.do(ON_SIGHT).says)
        assert not any("no_order" in box.do(step).flags for step in TRAIN_7[3:])
    box.do("p1 place_caution_signals", *TRAIN_7)


@pytest.mark.parametrize("handed", [False, True])
def test_by_telephone_the_lever_is_refused_and_a_c_is_flagged_without_a_378(handed):
    box = Box(sections=TELEPHONE)
    box.do("p2 report_bad_track", *ACCEPTED, f"{ON_SIGHT} train=8")
    assert box.due() == ["p1 issue_order", "p1 C"]
    assert box.refuses(*pull(41)) == NO_ORDER
    box.do(*[ON_SIGHT, *pull(41)] * handed)
    assert ("no_order" in box.do("p1 C train=7").flags) is not handed
    assert box.due() == [*["p1 move_lever"] * handed, "p2 Cz"]


@pytest.mark.parametrize(
    ("speed", "far"),
    [({"approach_speed": 40}, False), ({"approach_speed": 40.5}, True), ({}, True)],
)
def test_above_40_the_signal_stands_1000_m_out_with_three_detonators(speed, far):
    box = Box()
    report(box, **speed)
    assert ("at the start of the zone" in box.advice()) is not far
    assert ("1000 m before the zone" in box.advice()) is far
    assert ("Three detonators lie 10 m apart, the nearest 200 m" in box.advice()) is far


def test_warned_drivers_need_no_detonators():
    box = Box()
    report(box)
    box.do("p1 tell_of_bad_track told=drivers")
    assert "No detonators, but one at the signal if it is visible for less than 300" in box.advice()
    assert "Not yet told: the post in rear, the track master, the depots." in box.advice()
    box.do(*(f"p1 tell_of_bad_track told={w}" for w in ("post_in_rear", "track_master", "depots")))
    assert "Not yet told" not in box.advice()


def test_24_hours_after_the_telegram_detonators_go_and_work_may_start():
    box = Box()
    assert box.refuses("p1 start_track_work") == "no_restriction"
    report(box)
    assert box.refuses("p1 start_track_work necessary=true") == "no_caution_signals"
    box.do("p1 place_caution_signals", "p1 start_track_work necessary=true")
    box.do("p1 tell_of_bad_track told=depots")
    box.wait(hours=24, seconds=-1)
    assert box.refuses("p1 start_track_work") == "too_soon"
    assert "Three detonators" in box.advice()
    box.wait(seconds=1)
    box.do("p1 start_track_work")
    assert "No detonators" in box.advice()


def test_boards_are_due_when_over_three_days_are_expected_or_have_passed():
    assert not report(Box(), days=3).alerts
    assert [alert.kind for alert in report(Box(), days=3.5).alerts] == ["speed_boards_due"]
    box = Box()
    report(box)
    box.wait(days=3)
    assert "three days" not in box.advice()
    box.wait(seconds=1)
    assert "three days" in box.advice()
    assert box.do("p1 place_speed_boards").settles
    assert "three days" not in box.advice()
    assert box.do("p1 lift_restriction text=mended").settles
    assert (box.advice(), box.state) == ("", Box().state)


def test_a_second_report_widens_the_zone_and_counts_the_days_gone():
    box = Box()
    report(box, km=3, to_km=2)
    box.do("p1 place_caution_signals")
    box.wait(days=2)
    assert report(box, km=0, days=2).alerts
    assert box.section()["bad_track"]["km"] == [0, 3]
    assert "every train gets an E.S. 378" in box.advice()


@pytest.mark.parametrize(
    ("changes", "steps"),
    [
        ({}, (STOP, *BOTH_EMPTY, RESET)),
        ({"sections": TELEPHONE}, (STOP, *BOTH_EMPTY, RESET)),
        ({}, (*BY_TELEPHONE, "p1 repair")),
    ],
)
def test_a_restriction_outlasts_a_reset_and_a_repair(changes, steps):
    box = Box(**changes)
    report(box, km=2)
    before = box.state
    box.do(*steps)
    assert box.state == before
