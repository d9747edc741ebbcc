"""Each row of the fault table, from the report to the train's arrival."""

import pytest

from interlock import Refusal
from tests.rules.bench import TRAIN_7, Bench

PARTS = ("receiver", "sender", "control", "release", "signal_lock")


def seal_work(post, part):
    other = "p2" if post == "p1" else "p1"
    return (
        f"{post} break_seal part={part}",
        f"{other} understood",
        f"{post} hand_operate part={part}",
    )


def report(bench, post, part):
    return bench.do(f"{post} report_fault part={part}").facts["article"]


def remedied_by_seal_work(done, post, part, article, shows, resume_at=None):
    bench, resume_at = Bench(steps=done), resume_at or done
    assert report(bench, post, part) == article
    assert bench.windows(post) == shows
    assert article in str(bench.refusal(TRAIN_7[done]).rule)
    bench.do(*seal_work(post, part))
    assert bench.track()["windows"] == Bench(steps=resume_at).track()["windows"]
    bench.do(*TRAIN_7[resume_at:])
    assert bench.open_alerts() == ["fault", "seal_broken"]
    bench.do("p1 repair")
    assert (bench.state, bench.open_alerts()) == (Bench().state, [])


def test_419a_a_release_in_error_is_kept_for_the_next_train_and_is_no_fault():
    bench = Bench()
    assert report(bench, "p1", "receiver") == "419 a"
    assert bench.due() == ["p2 release_in_error", "p2 no_release_sent"]
    bench.do("p2 release_in_error", "p1 understood")
    assert (bench.windows("p1"), bench.windows("p2"), bench.open_alerts()) == ("wwwr", "rrwr", [])
    assert bench.track()["signals"]["p1"]["collar"]
    assert bench.refuses("p1 repair") == "no_fault"
    bench.do(*TRAIN_7[:2])
    assert bench.refuses("p2 unblock") == "windows_not_normal"
    bench.do(*TRAIN_7[3:])
    assert bench.state == Bench().state


def test_419a_where_no_release_was_sent_both_windows_are_worked_by_hand():
    bench = Bench()
    assert report(bench, "p2", "receiver") == "419 a"
    bench.do("p1 no_release_sent", "p2 open_block_signal")
    assert bench.refuses("p2 train_enters train=7") == "remedy_pending"
    bench.do("p2 close_block_signal", *seal_work("p2", "receiver"), *seal_work("p2", "sender"))
    assert bench.windows("p2") == "rrwr"
    bench.do("p2 hand_operate part=sender")
    assert bench.track() == Bench().track()
    assert bench.open_alerts() == ["fault", "seal_broken", "seal_broken"]


def test_419b_the_receiver_stays_red():
    remedied_by_seal_work(3, "p1", "receiver", "419 b", "rwwr")


def test_419c_the_receiver_stays_white():
    remedied_by_seal_work(7, "p1", "receiver", "419 c", "wrwr")


def test_420a_the_sender_stays_white_on_sending_the_release():
    remedied_by_seal_work(3, "p2", "sender", "420 a", "rwwr")


def test_420b_the_sender_stays_white_on_blocking():
    remedied_by_seal_work(8, "p1", "sender", "420 b", "rwwr")


@pytest.mark.parametrize("post", ["p1", "p2"])
def test_420c_a_sender_stays_red(post):
    remedied_by_seal_work(15, post, "sender", "420 c", "rrwr")


def test_421a_the_control_window_stays_white():
    remedied_by_seal_work(9, "p2", "control", "421 a", "rrwr")


def test_421b_the_control_window_stays_red():
    remedied_by_seal_work(14, "p2", "control", "421 b", "rwrr")


def test_422a_a_release_that_stays_tripped_means_telephone_block():
    bench = Bench(steps=14)
    assert report(bench, "p2", "release") == "422 a"
    assert (bench.section()["working"], "windows" in bench.track()) == ("telephone", False)
    bench.do(*TRAIN_7[14:])
    assert bench.refuses("p1 A train=8") == bench.refuses("p1 repair") == "not_understood"
    assert bench.refuses("p2 understood") == "nothing_to_answer"
    bench.do("p1 understood", "p1 repair")
    assert bench.state == Bench().state


def test_422b_a_release_that_does_not_trip_is_tripped_by_hand():
    remedied_by_seal_work(12, "p2", "release", "422 b", "rrrr", resume_at=13)


def test_406_a_signal_closed_too_soon_may_be_opened_once_more():
    bench = Bench(steps=4)
    bench.do("p1 close_block_signal")
    assert bench.due() == ["p1 report_fault", "p1 cancel"]
    assert report(bench, "p1", "signal_lock") == "406"
    bench.do(*seal_work("p1", "signal_lock"), "p1 open_block_signal", "p1 close_block_signal")
    assert bench.refuses("p1 open_block_signal") == "one_pull"


LISTED = {
    *((0, post, "receiver") for post in ("p1", "p2")),
    *((n, "p2", "control") for n in (5, 6)),
    *((3, "p1", "receiver"), (3, "p2", "sender"), (12, "p2", "release")),
    *(
        (n, *who)
        for n in (7, 8, 9)
        for who in (("p1", "receiver"), ("p1", "sender"), ("p2", "control"))
    ),
    *((n, *who) for n in (14, 15) for who in (("p1", "sender"), ("p2", "sender"))),
    *((n, "p2", part) for n in (14, 15) for part in ("control", "release")),
}


@pytest.mark.parametrize("done", range(16))
def test_418_any_other_moment_means_telephone_block_and_the_train_keeps_its_place(done):
    for post in ("p1", "p2"):
        for part in PARTS:
            bench = Bench(steps=done)
            inside = bench.track()["trains"]
            assert (report(bench, post, part) == "418") is ((done, post, part) not in LISTED)
            assert bench.track()["trains"] == inside


def test_418_a_report_during_a_remedy_drops_it():
    bench = Bench(steps=3)
    assert [report(bench, "p1", "receiver") for _ in range(2)] == ["419 b", "418"]
    assert (bench.section()["remedy"], bench.section()["working"]) == (None, "telephone")


def test_a_remedy_takes_its_steps_in_order_and_from_the_right_post():
    bench = Bench(steps=3)
    report(bench, "p1", "receiver")
    steps = [*seal_work("p1", "receiver"), *seal_work("p2", "receiver"), *seal_work("p1", "sender")]
    for due in steps[:3]:
        assert {words for words in steps if not isinstance(bench.ask(words), Refusal)} == {due}
        bench.do(due)
    assert bench.refuses(steps[0]) == bench.refuses(steps[2]) == "no_remedy"
