"""The guards that keep order, or that stand behind another guard, each under its article.

The proof can do without most of these, since no two trains meet. `test_guards` runs these
tests against the rules with that guard taken out, so they take no fixtures or parameters.
"""

from dataclasses import replace

from interlock import Post
from tests.rules.bench import TRAIN_7, Bench

STOP = "p2 stop_traffic reason=obstruction"
BY_TELEPHONE = "p1 report_fault part=control"
NO_WIRES = ("p1 report_fault part=bell", "p1 report_fault part=telephone")
ANNOUNCEMENTS = ("A", "B", "X", "C", "Cz", "D", "Dz", "cancel", "cancel_ack")
WITHDRAW = "p2 withdraw_acceptance"
ON_THE_INSTRUMENT = (
    *("unblock", "open_block_signal", "train_enters", "close_block_signal", "block"),
    *("open_end_signal", "train_arrives", "close_end_signal", "trip_release", "block_control"),
    *("return_release", "release_in_error", "no_release_sent", "break_seal", "hand_operate"),
)
PASSAGES = {
    "coupled": TRAIN_7,
    "telephone": [words for words in TRAIN_7 if words.split()[1] in ANNOUNCEMENTS],
}


def after(*operations, steps=0, system="coupled"):
    bench = Bench(system, steps=steps, given="train=7")
    bench.do(*operations)
    return bench


def assert_refused(bench, words, code, article):
    refusal = bench.refusal(words)
    assert refusal.code == code, words
    assert article in str(refusal.rule), words


def announcements_when_due():
    """Each announcement but A, under each system, on a bench at which it would be accepted."""
    for system, passage in PASSAGES.items():
        passage = [words + " complete=true" for words in passage]
        turns = [(passage[:done], words) for done, words in enumerate(passage) if done]
        turns += [(passage[:1], "p2 X"), (passage[:1], "p1 cancel")]
        turns += [([passage[0], "p1 cancel"], "p2 cancel_ack")]
        for before, words in turns:
            if words.split()[1] in ANNOUNCEMENTS:
                yield after(*before, system=system), words


def test_art_409_an_announcement_waits_for_the_one_before_it():
    for bench, words in announcements_when_due():
        bench.do(words)
        assert_refused(bench, words, "out_of_order", "409")


def test_art_409_an_announcement_is_given_by_its_own_end():
    for bench, words in announcements_when_due():
        post, rest = words.split(" ", 1)
        other, code = ("p2", "not_the_sender") if post == "p1" else ("p1", "not_the_receiver")
        assert_refused(bench, f"{other} {rest}", code, "409")


def test_art_409_every_report_names_the_train_that_was_offered():
    for bench, words in announcements_when_due():
        assert_refused(bench, f"{words} train=8", "wrong_train", "409")
    for steps in (4, 10):
        assert_refused(after(steps=steps), f"{TRAIN_7[steps]} train=8", "wrong_train", "409")


def test_art_409_a_train_that_has_entered_is_not_cancelled():
    for words in ("p1 cancel", WITHDRAW):
        assert_refused(after(steps=6), words, "train_has_entered", "409")


def test_only_the_receiver_withdraws_the_acceptance_that_it_gave_and_only_once():
    for system in PASSAGES:
        assert_refused(after(steps=1, system=system), WITHDRAW, "out_of_order", "409")
        bench = after(steps=2, system=system)
        assert_refused(bench, "p1 withdraw_acceptance", "not_the_receiver", "409")
        assert_refused(bench, f"{WITHDRAW} train=8", "wrong_train", "409")
        bench.do(WITHDRAW)
        assert_refused(bench, WITHDRAW, "acceptance_withdrawn", "Putting a slip right")


def test_a_withdrawn_acceptance_gives_no_release_and_no_signal():
    for steps in (2, 3):
        bench = after(WITHDRAW, steps=steps)
        assert_refused(bench, TRAIN_7[steps], "acceptance_withdrawn", "Putting a slip right")


def test_art_405_8_a_train_that_arrives_on_an_order_does_not_work_the_pedal():
    order = "p2 issue_order form=422 signal=end"
    assert_refused(after(order, steps=8), TRAIN_7[10], "out_of_order", "409")
    assert_refused(after(order, TRAIN_7[10], steps=9), "p2 trip_release", "pedal_dead", "405.8")


def test_art_409_the_instruments_are_worked_in_order():
    for steps, words, code in (
        (1, "p2 unblock", "out_of_order"),
        (3, "p1 train_enters", "block_signal_closed"),
        (3, "p1 close_block_signal", "lever_normal"),
        (8, "p2 open_end_signal", "out_of_order"),
        (9, "p1 open_end_signal", "not_the_receiver"),
        (9, "p2 close_end_signal", "end_signal_closed"),
        (10, "p2 open_end_signal", "end_signal_open"),
        (11, "p2 train_arrives complete=true", "train_has_arrived"),
        (12, "p2 open_end_signal", "train_has_arrived"),
        (13, "p2 trip_release", "release_tripped"),
    ):
        assert_refused(after(steps=steps), words, code, "409")


def test_art_409_understood_answers_an_announcement_of_the_other_post():
    assert_refused(after(BY_TELEPHONE), "p1 understood", "nothing_to_answer", "409")


def test_art_405_the_locks_of_the_instrument():
    assert_refused(after(steps=5), "p1 block", "lever_reversed", "405.2")
    assert_refused(after(steps=4), "p1 unblock", "lever_reversed", "405.3")
    assert_refused(after(steps=7), "p1 block", "receiver_blocked", "405.5")
    assert_refused(after(steps=9), TRAIN_7[10], "pedal_dead", "405.8")


def test_art_410_the_end_signal_stays_open_until_the_pedal_is_cleared():
    assert_refused(after(steps=10), "p2 close_end_signal", "pedal_not_cleared", "410")


def test_art_415_the_release_trips_behind_a_closed_signal_at_the_receiving_end():
    assert_refused(after(steps=11), "p2 trip_release", "end_signal_open", "415")
    assert_refused(after(steps=12), "p1 trip_release", "control_blocked", "415")


def test_art_416_d_follows_the_blocking_of_the_control_window():
    assert_refused(after(steps=13), "p2 D", "control_not_blocked", "416")


def test_art_418_no_seal_is_broken_outside_a_remedy():
    assert_refused(after(), "p1 break_seal part=receiver", "no_remedy", "418")


def test_art_418_the_instruments_are_not_worked_under_telephone_block():
    bench = after(BY_TELEPHONE)
    for op in ON_THE_INSTRUMENT:
        assert_refused(bench, f"p1 {op} part=sender", "telephone_block", "418")


def test_art_419_a_only_a_release_that_is_held_is_given_back():
    assert_refused(after(), "p1 return_release", "no_unused_release", "419 a")


def test_art_419_b_a_remedy_holds_up_every_other_step():
    bench = after("p1 report_fault part=receiver", steps=3)
    for op in (*ANNOUNCEMENTS, *ON_THE_INSTRUMENT, "understood", "clocks_corrected"):
        assert_refused(bench, f"p2 {op} part=sender", "remedy_pending", "419 b")
    assert_refused(bench, "p2 repair", "remedy_pending", "419 b")


def test_telephone_block_must_first_be_understood():
    for steps, words in ((0, "p1 A"), (1, "p2 B"), (0, "p1 repair")):
        assert_refused(after(BY_TELEPHONE, steps=steps), words, "not_understood", "Fault reports")


def test_no_train_is_offered_or_accepted_without_bell_or_telephone():
    for steps in (0, 1):
        bench = after(*NO_WIRES, steps=steps)
        assert_refused(bench, TRAIN_7[steps], "out_of_touch", "Fault reports")


def test_a_stop_bars_whatever_gives_permission():
    for system, permissions in (("telephone", 2), ("coupled", 4)):
        for done, words in enumerate(TRAIN_7[:permissions]):
            bench = after(STOP, steps=done, system=system)
            assert_refused(bench, words, "traffic_stopped", "Stopping and resuming traffic")


def test_art_115bis_only_a_train_whose_track_is_closed_goes_by_the_wrong_line():
    for system in PASSAGES:
        assert_refused(after(system=system), "p1 A wrong_line=true", "wrong_line", "115bis")


def test_a_repair_needs_a_fault_and_takes_the_instruments_as_a_whole():
    assert_refused(after(system="telephone"), "p1 repair", "no_fault", "Fault reports")
    assert_refused(after(), "p1 repair", "no_fault", "Repair")
    assert_refused(after(BY_TELEPHONE), "p1 repair part=control", "whole_instrument", "Repair")


def test_only_an_end_post_confirms_a_section_clear():
    """These systems have no third post, so the test lays one in behind the description's back."""
    for system in (*PASSAGES, "zugmeldung"):
        bench = after(STOP, system=system)
        posts = {**bench.layout.posts, "mid": Post("mid", "Middle")}
        section = replace(bench.layout.sections["s"], posts=("p1", "mid", "p2"))
        bench.layout = replace(bench.layout, posts=posts, sections={"s": section})
        bench.state = bench.state.with_post("mid", bench.state.posts["p1"])
        assert_refused(bench, "mid confirm_clear", "not_an_end_post", "Stopping and resuming")


def test_art_409_by_telephone_alone_a_train_on_record_as_entered_is_not_cancelled():
    """Only C enters a train here, and it moves the phase on. So the test sets the record itself."""
    bench = after("p1 A", "p2 B", system="telephone")
    state = bench.state.sections["s"]
    entered = replace(state, exchanges=(replace(state.exchanges[0], entered=True),))
    bench.state = replace(bench.state, sections={"s": entered})
    for words in ("p1 cancel", WITHDRAW):
        assert_refused(bench, words, "train_has_entered", "409")
