"""The book leads both posts through a closure, and says when one would help."""

import pytest

from interlock import Turn, explain
from interlock.engine.meanings import train_event
from interlock.post.closures.guidance import starts
from interlock.post.handover import reminders
from interlock.section.closed_tracks import PURPOSE
from tests.rules.bench import TRAIN_7
from tests.rules.closing import (
    ADMIT,
    CLOSED,
    OUT,
    PROPOSED,
    REOPEN,
    REOPENING,
    Closing,
    every_system,
)

END = ["near reopen_track", "far agree_reopening"]
HINT = "If a train has failed or comes back"


def purposes(bench, post):
    found = starts(bench.layout.sections["s"], bench.state.sections["s"], post)
    return [due.fields["purpose"] for due in found if due.track == bench.name]


@every_system
def test_the_ends_are_offered_what_may_have_happened(name):
    absent = ["absent_post"] * name.startswith("ns")
    bench = Closing(name)
    assert purposes(bench, bench.far) == ["works_train", "shunt", *absent]
    assert purposes(bench, "m") == []
    bench = Closing(name, inside=True)
    assert purposes(bench, bench.near) == ["failed_train", "comes_back", *absent]
    bench.do(*PROPOSED)
    assert purposes(bench, bench.near) == []


@every_system
@pytest.mark.parametrize(
    ("purpose", "inside", "presses"),
    [
        ("failed_train", True, ["near admit", "near report_out", "near report_out", *END]),
        ("comes_back", True, ["near report_out", *END]),
        ("works_train", False, ["near admit", "near report_out", *END]),
        ("shunt", False, ["near admit", "near report_out", END[1]]),
    ],
)
def test_the_due_steps_lead_to_the_next_ordinary_train(name, purpose, inside, presses):
    bench = Closing(name, f"{{near}} close_track purpose={purpose}", inside=inside)
    assert bench.follow() == ["far agree_closing", *presses]
    bench.goes_on()


@every_system
def test_a_train_comes_back_to_where_it_came_from_and_can_be_offered_again(name):
    bench = Closing(name, "{far} close_track purpose=comes_back", inside=True)
    assert bench.follow()[:2] == ["near agree_closing", "near report_out"]
    bench.do(bench.next_train.replace("8", "7"))


@pytest.mark.parametrize("name", ["ns-1", "ns-2", "ns-3"])
def test_past_an_absent_post_the_far_end_reports_the_train_out(name):
    bench = Closing(name, "a close_track purpose=absent_post")
    assert bench.follow() == ["far agree_closing", "near admit", "far report_out", *END]
    bench.goes_on()


def test_past_an_absent_post_the_train_enters_where_its_track_begins():
    bench = Closing("ns-3", "b close_track purpose=absent_post", "a agree_closing")
    bench.press(bench.offered()[0])
    assert [(place["from"], place["to"]) for place in bench.track()["places"]] == [("a", "b")]


def test_a_second_shunt_is_asked_for_its_number():
    bench = Closing("telephone-double", "p1 close_track purpose=shunt", "p2 agree_closing")
    bench.press(bench.offered()[0])
    bench.do("p1 close_track purpose=shunt towards=p1", "p2 agree_closing towards=p1")
    assert bench.track()["trains"] == ["SHUNT P1"]
    assert [due.train for due in bench.offered() if due.op == "admit"] == [""]


def test_a_closure_for_no_purpose_presses_nobody_until_it_has_been_used():
    bench = Closing("telephone", *CLOSED)
    assert bench.due() == []
    assert [due.op for due in bench.offered(Turn.ASIDE)] == ["admit", "reopen_track"]
    bench.do(ADMIT, OUT)
    assert bench.due() == ["p1 reopen_track"]


@pytest.mark.parametrize("why", ["text=x", "purpose=shunt"])
@pytest.mark.parametrize(("taken", "stage"), [(0, "open"), (2, "closed")])
def test_each_proposal_has_a_button_that_takes_it_back(why, taken, stage):
    bench = Closing("coupled", f"p1 close_track {why}", *REOPENING[1 : taken + 1])
    (back,) = bench.offered(Turn.ASIDE)
    bench.press(back)
    assert (str(back.label), bench.stage) == ("Take the proposal back", stage)


def test_the_checklist_is_ticked_off():
    bench, done = Closing("ns-1"), []
    for words in (*CLOSED, ADMIT, OUT, REOPEN[0]):
        bench.do(words)
        (reminder,) = reminders(
            bench.layout, bench.state, bench.layout.sections["s"], "m", bench.now
        )
        done.append(sum(tick.done for tick in reminder.checklist))
    assert done == [1, 2, 2, 3, 4]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        *(
            (name, words)
            for name in ("telephone", "coupled")
            for words in ("p2 A train=8", "p1 cancel train=7", "p1 D train=7 complete=true")
        ),
        ("telephone-double", "p1 A train=8"),
        ("ns-1", "a clear_signal"),
        ("ns-2", "a clear_signal"),
    ],
)
def test_a_refusal_that_a_closure_would_solve_says_so_until_one_is_proposed(name, words):
    bench = Closing(name, inside=True)
    assert HINT in str(explain(bench.refusal(words)))
    bench.do(*PROPOSED)
    assert HINT not in str(explain(bench.refusal(words)))


def test_asking_an_absent_post_again_says_so_too():
    assert HINT in str(explain(Closing("ns-3", "a ask_unblock").refusal("a ask_unblock")))


def test_other_refusals_do_not():
    assert HINT not in str(explain(Closing("coupled", *TRAIN_7[:2]).refusal("p2 A train=8")))
    assert HINT not in str(explain(Closing("ns-3").refusal("a clear_signal")))


def test_what_the_entries_mean_for_a_train():
    bench = Closing("telephone", *CLOSED, f"{ADMIT} enters_at=p2", OUT)
    meant = [train_event(bench.layout, event.operation) for event in bench.entries]
    assert meant == [None, None, ("admits", "p2", "p1"), ("leaves", "p1", "")]


@pytest.mark.parametrize("purpose", PURPOSE.choices)
@pytest.mark.parametrize("track", ["a", "b"])
def test_a_movement_from_a_block_post_follows_its_track_and_is_expected_at_an_end(purpose, track):
    bench = Closing("ns-2", f"a close_track purpose={purpose} towards={track}")
    admitted = bench.do(
        f"b agree_closing towards={track}", f"a admit train=W enters_at=m towards={track}"
    )
    assert [(place["from"], place["to"]) for place in bench.track(track)["places"]] == [
        ("m", track)
    ]
    assert train_event(bench.layout, admitted.operation) == ("admits", "m", track)
    bench.goes_on()
    assert bench.track(track)["closure"] is None


@pytest.mark.parametrize("purpose", ["failed_train", "comes_back"])
def test_if_the_train_got_out_before_the_track_was_closed_reopening_is_due(purpose):
    out = ("p2 D train=7 complete=true", "p1 Dz train=7")
    bench = Closing("telephone", f"p1 close_track purpose={purpose}", *out, inside=True)
    assert bench.follow() == ["far agree_closing", *END]


@pytest.mark.parametrize(("post", "other"), [("p1", "p2"), ("p2", "p1")])
def test_on_single_track_a_train_on_sight_enters_at_the_post_in_charge(post, other):
    bench = Closing(
        "telephone", f"{post} close_track purpose=absent_post", f"{other} agree_closing"
    )
    bench.press(bench.offered()[0])
    assert bench.due() == [f"{other} report_out"]
