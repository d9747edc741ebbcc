"""While one track of two is closed, the other is worked as single track (A.R.S. I-II 115bis)."""

import pytest

from interlock import Turn, explain
from tests.rules.closing import CLOSED, PROPOSED, REOPEN, REOPENING, RUNNING, Closing

OFFER, ACCEPT = "p1 A train=7 wrong_line=true", "p2 B train=7"
ORDER = "p1 issue_order form=422 train=7"
PASSAGE = (OFFER, ACCEPT, ORDER, *RUNNING[2:], "p2 D train=7 complete=true", "p1 Dz train=7")
CLOSE_THE_OTHER = ("p1 close_track purpose=comes_back towards=p1", "p2 agree_closing towards=p1")


def double(*steps):
    return Closing("telephone-double", *steps)


def test_the_offer_against_the_track_must_say_so_and_no_other_may():
    for bench, words, advice in (
        (double(*CLOSED), "p1 A train=7", "Offer the train by the wrong line."),
        (double(*CLOSED), "p2 A train=7 wrong_line=true", "Only a train whose own track"),
        (double(), OFFER, "Only a train whose own track"),
        (Closing("telephone"), OFFER, "Only a train whose own track"),
    ):
        refusal = bench.refusal(words)
        assert (refusal.code, "115bis" in str(refusal.rule)) == ("wrong_line", True)
        assert advice in str(explain(refusal))


@pytest.mark.parametrize("steps", [PROPOSED, REOPENING, (*CLOSED, *CLOSE_THE_OTHER)])
def test_it_needs_one_track_closed_and_the_other_open(steps):
    bench = double(*steps)
    assert bench.refuses(OFFER) == "track_not_open"
    assert not any(due.post == "p1" for due in bench.offered(Turn.OPEN))


def test_the_words_of_offer_and_acceptance_say_so():
    bench = double(*CLOSED)
    for words in (OFFER, ACCEPT):
        assert str(bench.do(words).says).endswith("By the wrong line.")
    bench = double(*CLOSED)
    for words in ("p2 A train=8", "p1 B train=8"):
        assert "wrong line" not in str(bench.do(words).says)
    assert not bench.track("p1")["wrong_line"]


def test_one_exchange_serves_both_directions():
    assert double(*CLOSED, OFFER).refuses("p2 A train=8") == "out_of_order"
    assert double("p2 A train=8", *CLOSED).refuses(OFFER) == "out_of_order"


def test_the_train_and_its_order_stand_on_the_track_that_is_used():
    bench = double(*CLOSED, *PASSAGE[:3])
    held = [(each["kind"], each["track"]) for each in bench.section()["authorities"]]
    assert held == [("acceptance", "p1"), ("order", "p1")]
    assert bench.refuses("p1 cancel train=7") == "order_stands"
    assert bench.do(PASSAGE[3]).flags == ()
    assert (bench.track("p1")["trains"], bench.track("p2")["trains"]) == (["7"], [])
    assert (bench.track("p1")["wrong_line"], bench.authorities()) == (True, [])


def test_the_desk_offers_both_directions_and_prompts_for_the_order():
    bench = double(*CLOSED)
    offers = {due.post: due.fields for due in bench.offered(Turn.OPEN)}
    assert offers == {"p1": {"wrong_line": True}, "p2": {}}
    bench.do(OFFER, ACCEPT)
    assert bench.due() == ["p1 issue_order", "p1 C"]
    bench.press(bench.offered()[0])
    assert bench.due() == ["p1 C"]


def test_the_track_is_not_reopened_until_the_exchange_is_finished():
    bench = double(*CLOSED)
    for words in PASSAGE[:-1]:
        bench.do(words)
        refusal = bench.refusal(REOPEN[0])
        assert (refusal.code, "train 7" in str(refusal.obstacle)) == ("wrong_line_in_use", True)
    bench.do(PASSAGE[-1], *REOPEN)
    bench.goes_on()


def test_a_train_in_the_usual_direction_runs_on_through_the_reopening():
    bench = double(*CLOSED, "p2 A train=8", "p1 B train=8", *REOPEN, "p2 C train=8")
    assert bench.track("p1")["trains"] == ["8"]
    bench.goes_on()


def test_a_train_on_the_wrong_line_can_come_back_too():
    bench = double(*CLOSED, *PASSAGE[:5], CLOSE_THE_OTHER[0], "p1 reopen_track towards=p1")
    bench.do(*CLOSE_THE_OTHER)
    assert [(each["from"], each["to"]) for each in bench.track("p1")["places"]] == [("p1", "p2")]
    bench.do(*REOPEN)
    bench.goes_on()


def test_a_fault_is_reported_and_repaired_meanwhile():
    double(*CLOSED, OFFER, "p1 report_fault", "p1 repair", ACCEPT)


def test_a_series_has_no_wrong_line_so_both_tracks_are_closed():
    bench = Closing("ns-2", *CLOSED, "a close_track text=x towards=a", "b agree_closing towards=a")
    bench.do("a admit train=7 towards=a")
    assert bench.refuses("b report_out train=7 complete=true") == "no_such_movement"
    bench.do("b report_out train=7 complete=true towards=a")
