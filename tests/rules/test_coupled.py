import pytest

from interlock import Refusal, steps_due
from interlock.engine.turns import run_from
from tests.rules.bench import TRAIN_7, Bench

OPS = sorted({words.split()[1] for words in TRAIN_7} | {"X", "cancel", "cancel_ack"})
ALSO_ALLOWED = {
    0: {"p2 A"},
    1: {"p2 X", "p1 cancel"},
    2: {"p1 cancel"},
    3: {"p1 cancel"},
    4: {"p1 close_block_signal"},
}


@pytest.mark.parametrize("done", range(16))
def test_only_the_next_step_is_accepted_and_it_is_the_one_shown_as_due(done):
    bench = Bench(steps=done, given="train=7 complete=true")
    following = " ".join(TRAIN_7[done].split()[:2])
    tried = [f"{post} {op}" for post in ("p1", "p2") for op in OPS]
    accepted = {words for words in tried if not isinstance(bench.ask(words), Refusal)}
    assert accepted == {following} | ALSO_ALLOWED.get(done, set())
    assert bench.due() == ([following] if done else [])


@pytest.mark.parametrize(
    ("done", "p1", "p2"),
    [
        (0, "rwwr", "rwwr"),
        (3, "wwwr", "rrwr"),
        (7, "rrwr", "rrrr"),
        (13, "rrwr", "rrrw"),
        (14, "rwwr", "rwwr"),
    ],
)
def test_the_windows_follow_the_regulations_table(done, p1, p2):
    bench = Bench(steps=done)
    assert (bench.windows("p1"), bench.windows("p2")) == (p1, p2)


@pytest.mark.parametrize(
    ("done", "tried", "article"),
    [
        (2, "p1 open_block_signal", "405.1"),
        (5, "p1 block", "405.2"),
        (4, "p1 unblock", "405.3"),
        (6, "p1 open_block_signal", "405.4"),
        (7, "p1 block", "405.5"),
        (3, "p2 unblock", "405.6"),
        (12, "p2 block_control", "405.7"),
        (11, "p2 trip_release", "405.7"),
        (9, "p2 train_arrives train=7 complete=true", "405.8"),
        (0, "p2 unblock", "409"),
        (10, "p2 close_end_signal", "410"),
        (10, "p2 train_arrives train=7", "142"),
    ],
)
def test_a_refusal_cites_the_lock_that_stands_in_the_way(done, tried, article):
    assert article in str(Bench(steps=done).refusal(tried).rule)


def test_a_train_is_inside_from_its_entry_until_it_has_arrived_complete():
    inside = [done for done in range(17) if Bench(steps=done).track()["trains"]]
    assert inside == [5, 6, 7, 8, 9, 10]


def test_the_arm_falls_behind_the_train_and_the_lever_stays_over():
    signals = Bench(steps=5).track()["signals"]["p1"]
    assert (signals["block"], signals["lever"]) == ("closed", "reverse")


def test_c_and_cz_go_by_bell_and_are_not_entered():
    bench = Bench(steps=7)
    for event in (bench.do("p1 C train=7"), bench.do("p2 Cz train=7")):
        assert (event.books, event.by_bell) == ((), ("p1", "p2"))


def test_a_signal_closed_too_soon_stays_locked_and_the_train_can_be_cancelled():
    bench = Bench(steps=4)
    assert bench.refuses("p1 cancel train=7") == "lever_reversed"
    bench.do("p1 close_block_signal")
    assert bench.refuses("p1 open_block_signal") == "one_pull"
    assert bench.refuses("p1 block") == "train_not_entered"
    bench.do("p1 cancel train=7", "p2 cancel_ack train=7")
    assert bench.refuses("p2 A train=8") == "release_held"


def test_an_instrument_step_is_entered_under_the_train_it_is_for():
    assert Bench(steps=2).do("p2 unblock").operation.train == "7"
    assert Bench(steps=2).do("p2 unblock train=8").flags == ("other_train_named",)


def test_a_train_past_a_closed_signal_is_refused_with_the_offer_to_stop_traffic():
    assert Bench(steps=3).refusal("p1 train_enters train=7").offers_stop


@pytest.mark.parametrize(
    ("done", "run"),
    [
        (1, ["B", "unblock"]),
        (3, ["open_block_signal"]),
        (4, ["train_enters", "close_block_signal", "block", "C"]),
        (8, ["Cz"]),
        (9, ["open_end_signal"]),
        (10, ["train_arrives", "close_end_signal", "trip_release", "block_control", "D"]),
    ],
)
def test_one_go_never_runs_on_into_a_signal_or_a_trains_movement(done, run):
    bench = Bench(steps=done)
    first = steps_due(bench.layout, bench.state, "s")[0]
    assert [due.op for due in run_from(bench.layout, bench.state, "s", first)] == run
