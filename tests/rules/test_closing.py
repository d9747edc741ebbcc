"""The six operations of a closed track, under every block system."""

import pytest

from interlock import explain
from interlock.model.fields import Malformed
from tests.rules.bench import TRAIN_7
from tests.rules.closing import (
    ADMIT,
    CLOSED,
    OUT,
    PROPOSED,
    REOPEN,
    REOPENING,
    RESET,
    RESUME,
    STOP,
    Closing,
    every_system,
)

SIX = (*CLOSED, ADMIT, OUT, *REOPEN)
STAGES = {"open": (), "proposed": PROPOSED, "closed": CLOSED, "reopening": REOPENING}


@every_system
def test_all_six_stand_in_every_book_raise_no_alarm_and_leave_nothing_behind(name):
    bench, stages = Closing(name), []
    for words in SIX:
        assert set(bench.do(words).books) == set(bench.layout.posts)
        assert not bench.alerts
        stages.append(bench.stage)
    assert stages == ["proposed", "closed", "closed", "closed", "reopening", "open"]
    assert bench.state == Closing(name).state


@every_system
@pytest.mark.parametrize("stage", STAGES)
def test_each_stage_takes_only_its_own_steps_from_its_own_end(name, stage):
    bench = Closing(name, *STAGES[stage])
    answers = {
        "open": {"near close_track": None, "far close_track": None},
        "proposed": {
            "far agree_closing": None,
            "near agree_closing": "own_proposal",
            "near reopen_track": None,
            "far reopen_track": "not_in_charge",
        },
        "closed": {
            "near admit": None,
            "far admit": "not_in_charge",
            "near reopen_track": None,
            "far reopen_track": "not_in_charge",
        },
        "reopening": {
            "far agree_reopening": None,
            "near agree_reopening": "own_proposal",
            "near close_track": None,
            "far close_track": "not_in_charge",
        },
    }[stage]
    for op in (words.split()[1] for words in SIX):
        for end in ("near", "far"):
            outcome = bench.ask(f"{{{end}}} {op} train=W text=x complete=true")
            usual = "no_such_movement" if op == "report_out" else "wrong_stage"
            code = getattr(outcome, "code", None)
            assert code == answers.get(f"{end} {op}", usual), (end, op)
            if code:
                assert "A closed track" in str(outcome.rule)
                assert str(explain(outcome)).endswith(".")


def test_a_block_post_takes_no_part():
    bench = Closing("ns-2")
    for words in SIX:
        assert bench.refuses("m " + words.split(" ", 1)[1]) == "not_an_end_post"
        bench.do(words)


@pytest.mark.parametrize("name", ["telephone-double", "ns-1"])
def test_on_double_track_each_names_its_track(name):
    bench = Closing(name)
    bench.name = "single"
    for words in SIX:
        with pytest.raises(Malformed, match="towards"):
            bench.ask(words)


def test_a_closure_says_why_and_until_when():
    bench = Closing("telephone")
    with pytest.raises(Malformed, match="text"):
        bench.ask("p1 close_track")
    said = bench.do("p2 close_track purpose=works_train text=Ballast. until=09:30").says
    assert str(said) == "Post 2 proposes to close the track: a works train. Until 09:30."
    bench.do("p1 agree_closing", "p2 admit train=W")
    closure = bench.track()["closure"]
    assert closure.pop("until").startswith("2026-06-01T")
    assert closure == {
        "stage": "closed",
        "in_charge": "p2",
        "purpose": "works_train",
        "why": "Ballast.",
        "movements": ["W"],
    }
    for post in ("p1", "p2"):
        told = "Post 2 is in charge. Why: a works train; Ballast. Until 09:30. Inside: W."
        assert told in bench.hand_over(post)


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        *((name, TRAIN_7[:n]) for name in ("telephone", "telephone-double") for n in (1, 2)),
        *(("coupled", TRAIN_7[:n]) for n in range(1, 6)),
        ("coupled", (*TRAIN_7[:9], "p2 issue_order form=422 signal=end train=7")),
        ("tied-telephone", (*TRAIN_7[:2], "p1 move_lever lever=1 to=reverse", "p1 C train=7")),
        ("ns-1", ["a clear_signal"]),
        ("ns-2", ["a issue_order form=422 train=7"]),
        ("ns-2-split", ["m clear_signal"]),
        ("ns-3", ["a ask_unblock", "m unblock", "a clear_signal"]),
    ],
)
def test_an_unused_authority_bars_closing_at_either_end(name, steps):
    bench = Closing(name, *steps)
    for end in ("{near}", "{far}"):
        refusal = bench.refusal(f"{end} close_track text=x")
        assert refusal.code == "authority_unused"
        assert "must first be used or taken back" in str(explain(refusal))


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("telephone", (*TRAIN_7[:2], "p1 cancel train=7")),
        ("coupled", (*TRAIN_7[:3], "p1 cancel train=7", "p2 cancel_ack train=7")),
        ("telephone-double", ("p2 A train=8", "p1 B train=8")),
        ("ns-1", ["m clear_signal", "b clear_signal", "b clear_signal towards=a"]),
        ("ns-3", ["a ask_unblock", "m unblock"]),
    ],
)
def test_a_cancelled_train_an_unused_release_or_the_other_track_is_no_obstacle(name, steps):
    bench = Closing(name, *steps, *CLOSED)
    assert bench.track()["trains"] == []
    bench.do(*REOPEN)
    bench.goes_on()


@every_system
@pytest.mark.parametrize("stage", ["proposed", "closed", "reopening"])
def test_no_ordinary_train_is_let_into_a_track_that_is_not_open(name, stage):
    bench = Closing(name, *STAGES[stage])
    by_the_other_track = (name, stage) == ("telephone-double", "closed")
    code = "wrong_line" if by_the_other_track else "track_not_open"
    assert bench.refuses(bench.next_train) == code
    bench.refusal("{near} issue_order form=422 train=8")
    assert not bench.section()["stopped"]


def test_an_order_on_a_closed_series_is_refused_for_that_reason():
    refusal = Closing("ns-1", *CLOSED).refusal("a issue_order form=422 train=8")
    assert "The track is closed" in str(explain(refusal))


def test_the_other_track_of_a_series_works_on():
    bench = Closing("ns-1", *CLOSED, ADMIT)
    bench.do("b clear_signal towards=a", "b train_passes train=8 towards=a")
    assert (bench.track("a")["trains"], bench.track("a")["closure"]) == (["8"], None)
    assert bench.refuses("a admit train=8 warned=true") == "number_taken"


def test_what_a_train_does_is_still_recorded_while_closing_is_proposed():
    bench = Closing("coupled", *PROPOSED, *TRAIN_7[9:], "p2 agree_closing", inside=True)
    assert (bench.track()["trains"], bench.open_alerts()) == ([], [])


@every_system
def test_a_train_on_record_becomes_a_movement_and_the_track_is_put_to_rest(name):
    bench = Closing(name, *PROPOSED, inside=True)
    assert "Inside: 7." in str(bench.do(CLOSED[1]).says)
    assert bench.track()["trains"] == bench.track()["closure"]["movements"] == ["7"]
    assert bench.track().get("phase", "at_rest") == "at_rest"
    assert bench.authorities() == [f"admission {bench.near} 7"]
    refusal = bench.refusal(REOPEN[0])
    assert (refusal.code, str(refusal.obstacle)) == ("movement_inside", "Still inside: 7.")


@every_system
def test_an_admission_is_an_order_that_names_the_others_who_must_be_warned(name):
    bench = Closing(name, *CLOSED, inside=True)
    assert bench.refuses("{near} admit train=7 warned=true") == "number_taken"
    for warned in ("", "warned=false"):
        assert bench.refuses(f"{ADMIT} {warned}") == "drivers_not_warned"
    said = str(bench.do(f"{ADMIT} warned=true enters_at={{far}}").says)
    assert said.startswith("E.S. 378: train W may enter")
    assert f"at {bench.layout.post_name(bench.far)}," in said
    assert said.endswith("Also inside, and warned: 7.")
    assert bench.track()["trains"] == ["7", "W"]


def test_the_state_does_not_grow_past_twenty_movements():
    bench = Closing("telephone", *CLOSED, *(f"p1 admit train={n} warned=true" for n in range(20)))
    assert bench.refuses(f"{ADMIT} warned=true") == "too_many_movements"


@every_system
@pytest.mark.parametrize(("end", "words"), [("{near}", "is back at"), ("{far}", "has left")])
def test_either_end_reports_a_movement_out(name, end, words):
    bench = Closing(name, *CLOSED, ADMIT)
    assert bench.refuses(f"{end} report_out train=X complete=true") == "no_such_movement"
    assert bench.refuses(f"{end} report_out train=W") == "tail_signal_unchecked"
    assert words in str(bench.do(f"{end} report_out train=W complete=true").says)
    assert (bench.track()["trains"], bench.authorities()) == ([], [])


@every_system
def test_a_movement_without_its_tail_signal_stops_traffic_and_stays(name):
    bench = Closing(name, *CLOSED, ADMIT, "{far} report_out train=W complete=false")
    assert bench.section()["stop"]["reason"] == "divided_train"
    assert (bench.track()["trains"], bench.open_alerts()) == (["W"], ["traffic_stopped"])
    bench.goes_on()


@every_system
def test_taking_back_the_proposal_to_close_leaves_the_train_as_it_was(name):
    bench = Closing(name, *PROPOSED, inside=True)
    assert "stays open" in str(bench.do(REOPEN[0]).says)
    assert bench.state == Closing(name, inside=True).state


@every_system
def test_taking_back_the_proposal_to_reopen_leaves_the_closure_as_it_was(name):
    closed = ("{near} close_track text=x until=09:00", CLOSED[1])
    bench = Closing(name, *closed, REOPEN[0])
    assert "stays closed" in str(bench.do(PROPOSED[0]).says)
    assert bench.state == Closing(name, *closed).state


@every_system
def test_all_but_admit_are_accepted_during_a_stop(name):
    bench = Closing(name, STOP, *CLOSED, inside=True)
    assert bench.refuses(f"{ADMIT} warned=true") == "traffic_stopped"
    bench.do("{far} report_out train=7 complete=true", *REOPEN)
    assert bench.section()["stopped"]
    assert bench.refuses(bench.next_train) == "traffic_stopped"


@every_system
def test_a_tree_on_the_line(name):
    bench = Closing(name, STOP, *CLOSED)
    assert "only that nothing else moves there" in str(bench.do(RESUME[0]).says)
    bench.do(*RESUME[1:], ADMIT)
    assert (bench.stage, bench.open_alerts()) == ("closed", [])
    bench.goes_on()


@every_system
def test_a_closure_is_no_stop_to_confirm_or_resume(name):
    bench = Closing(name, *CLOSED)
    assert [bench.refuses(words) for words in RESUME] == ["not_stopped"] * 3


def test_empty_speaks_of_all_tracks_and_a_proposal_changes_no_confirmation():
    assert "closed track" not in str(Closing("ns-1", *CLOSED, STOP).do(RESET[1]).says)
    assert "closed track" not in str(Closing("ns-1", *PROPOSED, STOP).do(RESUME[0]).says)


@every_system
def test_a_report_out_voids_the_confirmations(name):
    bench = Closing(name, *CLOSED, ADMIT, STOP, *RESUME[:2], OUT)
    assert bench.refuses(RESUME[2]) == "not_confirmed"


@every_system
def test_a_reset_wipes_the_movements_and_leaves_the_stage(name):
    bench = Closing(name, *CLOSED, ADMIT)
    assert bench.do(*RESET).facts["wiped"] == ["W"]
    assert (bench.stage, bench.track()["trains"]) == ("closed", [])
    for stage, steps in STAGES.items():
        assert Closing(name, *steps, *RESET).stage == stage
    bench.goes_on()


@every_system
def test_a_movement_can_be_renumbered(name):
    bench = Closing(name, *CLOSED, f"{ADMIT} warned=true", inside=True)
    bench.refusal("{far} renumber train=W becomes=7")
    bench.do("{far} renumber train=W becomes=5")
    assert bench.track()["trains"] == ["5", "7"]
    assert bench.refuses(OUT) == "no_such_movement"


@every_system
def test_an_untrue_report_out_stops_traffic_and_an_admission_cannot_be_untrue(name):
    bench = Closing(name, *CLOSED, ADMIT, OUT)
    bench.refusal("{near} correction entry=3 untrue=true text=x")
    bench.do("{near} correction entry=4 untrue=true text=x")
    assert (bench.section()["stopped"], bench.open_alerts()) == (True, ["traffic_stopped"])
