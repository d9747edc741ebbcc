import pytest

from tests.rules.bench import TRAIN_7, Bench

STOP = "p2 stop_traffic reason=obstruction"
BOTH_CLEAR = ("p1 confirm_clear", "p2 confirm_clear")
BOTH_EMPTY = ("p1 confirm_clear empty=true", "p2 confirm_clear empty=true")
RESUME = "p1 resume_traffic text=clear"
RESET = f"{RESUME} reset=true"


@pytest.mark.parametrize("done", range(16))
def test_danger_is_heard_in_every_state_and_a_reset_puts_any_state_to_rest(done):
    bench = Bench(steps=done)
    bench.do("p1 remark text=look", STOP)
    assert bench.open_alerts() == ["traffic_stopped"]
    bench.do(*BOTH_EMPTY, RESET)
    assert (bench.state, bench.open_alerts()) == (Bench().state, [])


@pytest.mark.parametrize("done", range(4))
def test_nothing_gives_permission_during_a_stop(done):
    bench = Bench(steps=done)
    bench.do(STOP)
    assert bench.refuses(TRAIN_7[done]) == "traffic_stopped"
    bench.do(*BOTH_CLEAR, RESUME, TRAIN_7[done])


def test_what_trains_do_during_a_stop_is_still_recorded():
    bench = Bench(steps=4)
    bench.do(STOP)
    assert bench.due()[0] == "p1 close_block_signal"
    assert bench.do(TRAIN_7[4]).flags == ("entered_during_stop",)
    bench.do(*TRAIN_7[5:])
    assert bench.section()["stopped"]


def test_c_by_telephone_during_a_stop_is_flagged():
    bench = Bench("telephone", given="train=7")
    assert bench.do("p1 A", "p2 B", STOP, "p1 C").flags == ("entered_during_stop",)


@pytest.mark.parametrize(
    ("done", "between"), [(0, STOP), *((done, TRAIN_7[done]) for done in (4, 7, 10, 14))]
)
def test_a_new_stop_or_a_movement_voids_the_confirmations(done, between):
    bench = Bench(steps=done)
    bench.do(STOP, *BOTH_CLEAR, between)
    assert bench.refuses(RESUME) == "not_confirmed"


def test_other_steps_leave_the_confirmations_and_resuming_keeps_the_record():
    bench = Bench(steps=5)
    bench.do(STOP, *BOTH_EMPTY, TRAIN_7[5], RESUME)
    assert bench.track()["trains"] == ["7"]


def test_a_posts_latest_confirmation_counts():
    bench = Bench()
    bench.do(STOP, *BOTH_EMPTY, "p2 confirm_clear")
    assert "Post 2" in str(bench.refusal(RESET).obstacle)
    assert bench.due() == ["p1 resume_traffic", "p2 resume_traffic"]


def test_there_is_nothing_to_confirm_or_resume_without_a_stop():
    assert {Bench().refuses(words) for words in (BOTH_CLEAR[0], RESUME)} == {"not_stopped"}


def test_a_divided_train_stops_traffic_stays_on_record_and_can_be_reported_again():
    bench = Bench(steps=10)
    event = bench.do("p2 train_arrives train=7 complete=false")
    assert event.books == ("p1", "p2")
    assert bench.section()["stop"]["reason"] == "divided_train"
    assert bench.track()["trains"] == ["7"]
    bench.do("p2 close_end_signal")
    assert bench.refuses("p2 trip_release") == "train_not_arrived"
    bench.do(*TRAIN_7[9:11])
    assert bench.track()["trains"] == []


def test_a_stop_says_where():
    event = Bench().do(f"{STOP} km=3.4")
    assert str(event.says) == "Stop all traffic: obstruction, at km 3.4."


def test_a_reset_on_double_track_empties_both_tracks_and_leaves_faults_open():
    bench = Bench("telephone-double", given="train=7")
    bench.do("p1 A", "p2 B", "p1 C", "p2 A train=8", "p1 report_fault", STOP, *BOTH_EMPTY, RESET)
    bench.do("p1 repair")
    assert bench.state == Bench("telephone-double").state
