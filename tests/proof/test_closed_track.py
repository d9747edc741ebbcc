"""The cases with a closed track hold, and find the hazard behind each of its main guards.

Each search tries only some of a case's operations. A breach found so is one of the whole case too.
"""

from dataclasses import replace
from unittest.mock import patch

import pytest

from interlock import at_rest
from interlock.engine.catalogue import SECTION_STEPS
from interlock.engine.meanings import operations_for_presuming, operations_meaning
from interlock.model.rulebook import Meaning, unchanged
from interlock.proof import CASES, closed_track, explore, explorer, series, two_posts
from interlock.proof.attempts import attempts
from interlock.proof.case import Together
from interlock.proof.cases import CLOSED
from interlock.proof.closed_track import SHARED
from interlock.proof.papers import Lost
from interlock.proof.trains import TWO_AUTHORITIES, Stage, Train
from interlock.section import closed_tracks
from interlock.systems import SYSTEMS
from tests.proof.mutants import FRAME, SECTION, changed, without_guard
from tests.proof.test_composed import IN_A_SERIES, ORDERS, PASSAGE, search

CLOSING = ("close_track", "agree_closing", "reopen_track", "agree_reopening")
CLOSURE = (*CLOSING, "admit", "report_out")
UNBLOCKING = ("ask_unblock", "unblock")
BRIDGE = ("unlock_coupling", "lock_coupling")
INSTRUMENTS = ("unblock", "open_block_signal", "train_enters", "close_block_signal")
LETTING_IN = (
    *operations_meaning(Meaning.OFFERS, Meaning.ACCEPTS),
    *operations_for_presuming(Meaning.ENTERS),
)
TRAFFIC = (*PASSAGE, *LETTING_IN, *IN_A_SERIES, *UNBLOCKING, *INSTRUMENTS)
PLAIN = ["complete=false"]
"""A divided train stops traffic, and these searches do not resume it."""


def test_every_system_has_a_case_with_a_closed_track_on_each_kind_of_track():
    proven = {(s.system, s.track) for c in CLOSED.values() for s in c.layout.sections.values()}
    assert proven == {(s.name, track) for s in SYSTEMS.values() for track in s.tracks}


def test_single_track_is_proven():
    assert explore(CASES["telephone-closed"]).counter_example is None


@pytest.mark.parametrize(
    ("name", "ops", "without"),
    [
        ("telephone-wrong-line", (*PASSAGE, "X"), ["train=2"]),
        ("ns-3-closed", (*IN_A_SERIES, *UNBLOCKING, *BRIDGE, *ORDERS), ["train=2", "clear_signal"]),
    ],
)
def test_a_failed_train_gets_out_without_a_stop(name, ops, without):
    assert search(name, *ops, *CLOSURE, without=[*PLAIN, *without]) is None


@pytest.mark.parametrize(
    ("name", "ops"), [("telephone-closed", PASSAGE), ("ns-1-closed", IN_A_SERIES)]
)
def test_without_a_closure_a_failed_train_is_a_dead_end(name, ops):
    breach, sequence = search(name, *ops, without=PLAIN)
    assert breach == explorer.STUCK
    assert sequence[-1].endswith("fails")


@pytest.mark.parametrize("name", CLOSED)
@pytest.mark.parametrize(
    ("op", "code", "breach"),
    [
        ("close_track", "authority_unused", SHARED),
        ("reopen_track", "movement_inside", SHARED),
        ("admit", "not_in_charge", closed_track.TWO_IN_CHARGE),
        ("admit", "drivers_not_warned", closed_track.NOT_WARNED),
        ("agree_closing", "own_proposal", closed_track.ONE_END_ALONE),
        ("agree_reopening", "own_proposal", closed_track.ONE_END_ALONE),
        ("reopen_track", "not_in_charge", closed_track.ONE_END_ALONE),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_without_the_guard_every_system_meets_its_hazard(name, op, code, breach):
    # An ordinary train needs only its authority here, so the search stays small.
    ops = (
        (*LETTING_IN, "clear_signal", *UNBLOCKING, "open_block_signal") if breach is SHARED else ()
    )
    others = ["train=2"] if breach is SHARED else []
    # A movement that the book has forgotten could also meet the next admission, unwarned.
    allowed = (breach, closed_track.NOT_WARNED) if code == "movement_inside" else (breach,)
    with without_guard(SECTION, op, code):
        assert search(name, *ops, *CLOSURE, without=[*PLAIN, *others])[0] in allowed


@pytest.mark.parametrize("name", CLOSED)
def test_an_ordinary_train_let_into_a_track_that_is_not_open_is_found(name):
    with patch.object(closed_tracks, "as_during_a_stop", lambda move, track: move):
        assert search(name, *TRAFFIC, *CLOSURE, without=[*PLAIN, "train=2"])[0] == SHARED


def test_a_lever_reversed_for_the_wrong_line_into_the_closed_track_is_found():
    with without_guard(FRAME, "move_lever", "track_not_open"):
        breach, sequence = search("telephone-wrong-line", "A", "B", "move_lever", *CLOSURE)
    assert breach == SHARED
    assert any("wrong_line=true" in words for words in sequence)


def test_a_track_reopened_under_a_wrong_line_train_is_found():
    """The book would take its exchange for one of the other track, and lose the train."""
    with without_guard(SECTION, "reopen_track", "wrong_line_in_use"):
        _, sequence = search("telephone-wrong-line", *PASSAGE, *CLOSING, without=PLAIN)
    assert any("wrong_line=true" in words for words in sequence)
    assert any("reopen_track" in words for words in sequence)


def test_an_offer_that_does_not_say_wrong_line_is_found():
    with without_guard("telephone", "A", "wrong_line"):
        assert search("telephone-wrong-line", "A", "B", *CLOSURE)[0] == TWO_AUTHORITIES


def test_an_admission_before_closing_is_agreed_is_found():
    steps = ("A", "B", "C", "close_track", "admit")
    at_any_stage = tuple(
        replace(guard, holds=lambda m: m.state.closures) if guard.code == "wrong_stage" else guard
        for guard in SECTION_STEPS["admit"].guards
    )
    with changed(SECTION, "admit", guards=at_any_stage):
        assert search("telephone-closed", *steps)[0] == SHARED


def test_a_movement_reported_out_without_its_tail_signal_is_found():
    with without_guard(SECTION, "report_out", "tail_signal_unchecked"):
        breach, sequence = search("telephone-closed", "A", "B", *CLOSURE, without=PLAIN)
    assert breach in (SHARED, closed_track.NOT_WARNED)
    assert "p1 report_out train=1" in sequence


def test_a_report_that_leaves_the_movement_on_record_is_a_dead_end():
    with changed(SECTION, "report_out", effect=unchanged):
        assert search("telephone-closed", *CLOSURE, without=PLAIN)[0] == explorer.STUCK


@pytest.mark.parametrize(
    "guard",
    [(SECTION, "admit", "bridge_unlocked"), ("ns-3", "unlock_coupling", "movement_inside")],
)
def test_a_movement_towards_an_unlocked_bridge_is_found(guard):
    with without_guard(*guard):
        assert search("ns-3-closed", *BRIDGE, *CLOSURE)[0] == closed_track.ONTO_THE_BRIDGE


def test_only_its_driver_keeps_a_train_off_a_bridge_that_was_unlocked_behind_it():
    """The proof assumes this. If the book comes to refuse such a closing, drop the assumption."""
    case = CASES["ns-3-closed"]
    heedless = Together((replace(case.model.parts[0], bridge_minded=False),))
    others = ["train=2", "p3 clear_signal", "p2 hand_release", "p3 hand_release", *PLAIN]
    with patch.dict(CASES, heedless=replace(case, model=heedless)):
        breach, sequence = search("heedless", *TRAFFIC, *BRIDGE, *CLOSING, without=others)
    assert breach == closed_track.ONTO_THE_BRIDGE
    assert sequence[-1] == "p3 agree_closing towards=p3"


@pytest.mark.parametrize(
    ("name", "world", "track"),
    [
        ("telephone-closed", two_posts.Ground((Train("", "p1", Stage.INSIDE, lost=Lost(1)),)), ""),
        ("ns-1-closed", series.Ground((series.Train(0, 0, lost=Lost(1)),)), "p3"),
    ],
)
def test_no_track_is_closed_around_a_train_that_was_reported_out_by_a_slip(name, world, track):
    model = CASES[name].model.parts[0]
    *_, agree = (a.operation for a in attempts(CASES[name]) if "agree_closing" in a.words)
    said = closed_track.Agreement(track, "p1", "p1")
    view = model.look(at_rest(CASES[name].layout))
    assert model.after(closed_track.Ground(world, agreements=(said,)), agree, view) is None
