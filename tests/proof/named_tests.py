"""The guards that are held by a test of their article, and not by a counter-example.

A guard that is not listed here must give a counter-example when it is taken out.
"""

from functools import partial

from tests.proof import test_articles as art
from tests.proof import test_frame
from tests.proof import test_zugmeldung as zug
from tests.proof.mutants import FRAME
from tests.series import test_guards as series

T, C, BOTH = ("telephone",), ("coupled",), ("telephone", "coupled")

# Each row: the systems, the guard's code, and the operations that have it.
_GUARDS_BY_TEST = {
    art.test_art_409_an_announcement_waits_for_the_one_before_it: [
        (BOTH, "out_of_order", "C D cancel"),
        (C, "out_of_order", "Cz"),
    ],
    art.test_art_409_an_announcement_is_given_by_its_own_end: [
        (BOTH, "not_the_sender", "C Dz"),
        (BOTH, "not_the_receiver", "X Cz D cancel_ack"),
    ],
    art.test_art_409_every_report_names_the_train_that_was_offered: [
        (BOTH, "wrong_train", "X C Cz D Dz cancel_ack"),
        (C, "wrong_train", "train_enters train_arrives"),
    ],
    art.test_art_409_a_train_that_has_entered_is_not_cancelled: [
        (C, "train_has_entered", "cancel withdraw_acceptance")
    ],
    art.test_only_the_receiver_withdraws_the_acceptance_that_it_gave_and_only_once: [
        (BOTH, code, "withdraw_acceptance")
        for code in ("out_of_order", "not_the_receiver", "wrong_train", "acceptance_withdrawn")
    ],
    art.test_a_withdrawn_acceptance_gives_no_release_and_no_signal: [
        (C, "acceptance_withdrawn", "unblock open_block_signal")
    ],
    art.test_art_405_8_a_train_that_arrives_on_an_order_does_not_work_the_pedal: [
        (C, "out_of_order", "train_arrives"),
        (C, "pedal_dead", "trip_release"),
    ],
    art.test_art_409_by_telephone_alone_a_train_on_record_as_entered_is_not_cancelled: [
        (T, "train_has_entered", "cancel withdraw_acceptance")
    ],
    art.test_art_409_the_instruments_are_worked_in_order: [
        (C, "out_of_order", "unblock open_end_signal"),
        (C, "block_signal_closed", "train_enters"),
        (C, "lever_normal", "close_block_signal"),
        (C, "not_the_receiver", "open_end_signal"),
        (C, "end_signal_open", "open_end_signal"),
        (C, "end_signal_closed", "close_end_signal"),
        (C, "train_has_arrived", "open_end_signal train_arrives"),
        (C, "release_tripped", "trip_release"),
    ],
    art.test_art_409_understood_answers_an_announcement_of_the_other_post: [
        (C, "nothing_to_answer", "understood")
    ],
    art.test_art_405_the_locks_of_the_instrument: [
        (C, "lever_reversed", "unblock block"),
        (C, "receiver_blocked", "block"),
        (C, "pedal_dead", "train_arrives"),
    ],
    art.test_art_410_the_end_signal_stays_open_until_the_pedal_is_cleared: [
        (C, "pedal_not_cleared", "close_end_signal")
    ],
    art.test_art_415_the_release_trips_behind_a_closed_signal_at_the_receiving_end: [
        (C, "end_signal_open", "trip_release"),
        (C, "control_blocked", "trip_release"),
    ],
    art.test_art_416_d_follows_the_blocking_of_the_control_window: [
        (C, "control_not_blocked", "D")
    ],
    art.test_art_418_no_seal_is_broken_outside_a_remedy: [(C, "no_remedy", "break_seal")],
    art.test_art_418_the_instruments_are_not_worked_under_telephone_block: [
        (C, "telephone_block", " ".join(art.ON_THE_INSTRUMENT))
    ],
    art.test_art_419_a_only_a_release_that_is_held_is_given_back: [
        (C, "no_unused_release", "return_release")
    ],
    art.test_art_419_b_a_remedy_holds_up_every_other_step: [
        (C, "remedy_pending", " ".join((*art.ANNOUNCEMENTS, *art.ON_THE_INSTRUMENT))),
        (C, "remedy_pending", "understood clocks_corrected repair"),
    ],
    art.test_telephone_block_must_first_be_understood: [(C, "not_understood", "A B repair")],
    art.test_no_train_is_offered_or_accepted_without_bell_or_telephone: [
        (C, "out_of_touch", "A B")
    ],
    art.test_a_stop_bars_whatever_gives_permission: [
        (BOTH, "traffic_stopped", "A B"),
        (C, "traffic_stopped", "unblock open_block_signal"),
    ],
    art.test_art_115bis_only_a_train_whose_track_is_closed_goes_by_the_wrong_line: [
        (BOTH, "wrong_line", "A")
    ],
    art.test_a_repair_needs_a_fault_and_takes_the_instruments_as_a_whole: [
        (BOTH, "no_fault", "repair"),
        (C, "whole_instrument", "repair"),
    ],
    art.test_only_an_end_post_confirms_a_section_clear: [
        ((*BOTH, "zugmeldung"), "not_an_end_post", "confirm_clear")
    ],
}

NAMED_TESTS = {
    (system, op, code): test
    for test, rows in _GUARDS_BY_TEST.items()
    for systems, code, ops in rows
    for system in systems
    for op in ops.split()
} | {
    (FRAME, *guard): partial(test_frame.test_the_frame_refuses, guard)
    for guard in test_frame.REFUSED
}
NAMED_TESTS |= {guard: partial(series.test_the_series_refuses, guard) for guard in series.REFUSED}
NAMED_TESTS |= {guard: partial(zug.test_zugmeldung_refuses, guard) for guard in zug.REFUSED}
