"""Tied levers and the E.S. 422 under telephone block and with coupled instruments."""

import pytest

from interlock import Turn, explain, steps_due
from tests.frame.box import ACCEPTED, Box, back, pull
from tests.railway import description
from tests.rules.bench import TRAIN_7
from tests.rules.test_out_of_order import BY_TELEPHONE
from tests.rules.test_stops import BOTH_EMPTY, RESET, STOP

ORDER, WITHDRAW = "p1 issue_order form=422 train=7", "p1 withdraw_order train=7"
END_ORDER = "p2 issue_order form=422 train=7 signal=end"
CANCEL = "p1 cancel train=7 at_danger=true"
RUN = ("p1 C train=7", "p2 Cz train=7", "p2 D train=7 complete=true", "p1 Dz train=7")
ARRIVES = TRAIN_7[10]
DOUBLE = description("telephone-double")["sections"]
SEAL_WORK = ("p2 break_seal part=release", "p1 understood", "p2 hand_operate part=release")


@pytest.fixture(params=["telephone", "fall-back"])
def by_word(request):
    """Tied levers 1 and 2, on a section whose signals the block does not follow."""
    box = Box("tied-telephone" if request.param == "telephone" else "tied-coupled")
    box.do(*BY_TELEPHONE * (request.param == "fall-back"))
    return box


def test_a_train_is_not_cancelled_under_a_reversed_lever_whatever_the_signaller_says(by_word):
    by_word.do(*ACCEPTED, *pull(1))
    assert by_word.authorities() == ["acceptance p1 7", "lever p1 1"]
    assert by_word.refuses(CANCEL) == "lever_reversed"
    by_word.do(*back(1), CANCEL)
    assert by_word.authorities() == []


def test_a_lever_left_reversed_bars_offers_from_both_ends_and_is_due(by_word):
    by_word.do(*ACCEPTED, *pull(1), *RUN)
    for post in ("p1", "p2"):
        refusal = by_word.refusal(f"{post} A train=8")
        assert refusal.code == "lever_reversed"
        assert "Due at Post 1: Put lever 1 back" in str(explain(refusal))
        assert "block lever at Post 1 stands reversed" in by_word.hand_over(post)
    assert by_word.due() == ["p1 move_lever"]
    by_word.goes_on()


def test_a_lever_that_serves_the_accepted_train_may_be_put_back_but_the_train_is_due(by_word):
    by_word.do(*ACCEPTED, *pull(1))
    assert by_word.due() == ["p1 C"]
    steps = steps_due(by_word.layout, by_word.state, "s")
    assert ("move_lever", Turn.INSTEAD) in [(due.op, due.turn) for due in steps]
    assert by_word.refuses(*pull(2, post="p2")) == "no_train_accepted"
    by_word.do(STOP)
    assert "p1 move_lever" in by_word.due()


def test_an_offer_is_not_accepted_under_a_lever_that_an_older_journal_left_reversed(by_word):
    by_word.do(*ACCEPTED, *pull(1))
    pulled = by_word.state.posts["p1"]
    by_word.do(*back(1), *RUN, "p2 A train=8")
    by_word.state = by_word.state.with_post("p1", pulled)
    assert by_word.refuses("p1 B train=8") == "lever_reversed"
    by_word.goes_on()


def test_on_double_track_a_lever_or_an_order_holds_only_its_own_track():
    box = Box("tied-telephone", sections=DOUBLE)
    box.do(*ACCEPTED, *pull(1), ORDER)
    assert {each["track"] for each in box.section()["authorities"]} == {"p2"}
    box.do("p2 A train=7", "p1 B train=7", "p2 cancel train=7", "p1 cancel_ack train=7")
    box.do("p2 A train=7", "p1 B train=7", "p2 issue_order form=422 train=7", "p2 C train=7")
    assert box.authorities() == ["acceptance p1 7", "lever p1 1", "order p1 7"]
    box.goes_on()


def test_a_signal_that_is_open_when_the_instruments_fail_stays_on_record_as_its_lever():
    box = Box("tied-coupled", steps=4)
    assert box.authorities() == ["signal p1 7"]
    box.do(*BY_TELEPHONE)
    assert box.authorities() == ["acceptance p1 7", "lever p1 1"]
    assert box.refuses(CANCEL) == "lever_reversed"
    box.goes_on()


def test_with_instruments_the_authority_lasts_from_the_opening_until_the_lever_is_back():
    box, seen = Box("tied-coupled"), {}
    for done, step in enumerate(TRAIN_7, 1):
        box.do(step)
        seen |= {done: box.authorities()} if box.authorities() else {}
    assert seen == {4: ["signal p1 7"], 5: ["lever p1"]}


def test_an_order_bars_the_cancellation_until_it_is_handed_back(by_word):
    by_word.do(*ACCEPTED, ORDER)
    assert by_word.authorities() == ["acceptance p1 7", "order p1 7"]
    assert "train 7 holds an E.S. 422 from Post 1" in by_word.hand_over("p2")
    assert by_word.refuses(CANCEL) == "order_stands"
    for words in ("p2 withdraw_order train=7", "p1 withdraw_order train=8"):
        assert by_word.refuses(words) == "no_such_order"
    assert by_word.do(WITHDRAW).facts["book"] == "orders"
    assert by_word.refuses(WITHDRAW) == "no_such_order"
    by_word.do(CANCEL)
    by_word.goes_on()


def test_an_order_is_used_when_its_train_enters(by_word):
    by_word.do(*ACCEPTED, ORDER, RUN[0])
    assert by_word.authorities() == []
    assert by_word.refuses(WITHDRAW) == "no_such_order"


def test_a_reset_waits_for_the_order_and_names_the_trains_that_it_wipes(by_word):
    by_word.do(*ACCEPTED, ORDER, STOP)
    confirmed = by_word.do(*BOTH_EMPTY)
    assert "no driver holds an acceptance, order or admission" in str(confirmed.says)
    assert by_word.refuses(RESET) == "order_stands"
    assert "Taken off the record: 7." in str(by_word.do(WITHDRAW, RESET).says)
    assert "Taken off" not in str(by_word.do(STOP, *BOTH_EMPTY, RESET).says)


def test_an_order_outlasts_a_stop(by_word):
    by_word.do(*ACCEPTED, ORDER, STOP, *BOTH_EMPTY, "p1 resume_traffic text=x")
    assert "order p1 7" in by_word.authorities()
    by_word.goes_on()


def test_with_instruments_a_train_with_an_order_enters_past_the_closed_signal():
    box = Box("coupled", steps=4)
    box.do(ORDER, "p1 close_block_signal")
    assert box.refuses(CANCEL) == "order_stands"
    assert box.refuses("p1 train_enters train=8") == "wrong_train"
    assert box.due() == ["p1 train_enters"]
    box.goes_on()


def test_a_withdrawn_order_lets_no_train_past_the_closed_signal():
    box = Box("coupled", steps=4)
    box.do(ORDER, "p1 close_block_signal", WITHDRAW)
    assert box.refuses("p1 train_enters train=7") == "block_signal_closed"
    box.goes_on()


def test_an_order_outlasts_a_remedy_and_the_change_to_telephone_block():
    box = Box("coupled", steps=4)
    box.do(ORDER, "p1 close_block_signal", "p1 report_fault part=signal_lock", *BY_TELEPHONE)
    assert box.refuses(CANCEL) == "order_stands"
    box.goes_on()


def test_an_order_is_withdrawn_by_whoever_may_issue_it():
    box = Box(steps=4)
    box.do(ORDER)
    assert box.roles(WITHDRAW) == box.roles(ORDER) == "supervisor"
    box = Box("tied-coupled", steps=4)
    box.do(ORDER)
    assert box.roles(WITHDRAW) == "signaller"
    box = Box(steps=3)
    box.open(114, 41)
    box.do(*pull(41), ORDER)
    assert box.roles(WITHDRAW) == box.roles(ORDER) == "officer"


def test_at_a_junction_an_order_holds_only_its_own_section():
    box = Box("junction")
    for section, far in (("wj", "w"), ("jz", "z")):
        box.do(f"j A train=7 section={section}", f"{far} B train=7")
    box.do("j issue_order form=422 train=7 section=wj", "j issue_order form=422 train=7 section=jz")
    assert box.refuses("j withdraw_order train=7") == "which_order"
    box.do("j withdraw_order train=7 section=jz", "j cancel train=7 section=jz")
    assert box.refuses("j cancel train=7 section=wj") == "order_stands"
    box.do("j withdraw_order train=7", "j cancel train=7 section=wj")


def test_a_train_arrives_on_an_order_for_the_end_signal_and_the_release_is_worked_by_hand():
    box = Box("coupled", steps=9)
    box.do(END_ORDER)
    assert box.due() == ["p2 train_arrives"]
    box.do(ARRIVES)
    assert box.authorities() == []
    assert "405.8" in str(box.refusal("p2 trip_release").rule)
    assert box.due() == ["p2 report_fault"]
    assert box.do("p2 report_fault part=release").facts["article"] == "422 b"
    box.do(*SEAL_WORK)
    assert box.due() == ["p2 block_control"]
    box.goes_on()


def test_the_pedal_acts_if_the_end_signal_opens_after_all():
    box = Box("coupled", steps=9)
    box.do(END_ORDER, *TRAIN_7[9:])
    assert box.state == Box("coupled").state


def test_a_withdrawn_order_lets_no_train_past_the_end_signal():
    box = Box("coupled", steps=9)
    box.do(END_ORDER, "p2 withdraw_order train=7")
    assert box.refuses(ARRIVES) == "pedal_dead"


def test_an_order_for_the_end_signal_serves_only_the_train_that_is_coming():
    box = Box("coupled", steps=9)
    box.do(f"{END_ORDER} train=8", "p1 issue_order form=422 train=7 signal=end")
    assert box.authorities() == []
    assert box.refuses(ARRIVES) == "pedal_dead"


def test_a_divided_train_keeps_its_order_for_the_end_signal():
    box = Box("coupled", steps=9)
    box.do(END_ORDER, "p2 train_arrives train=7 complete=false")
    assert box.authorities() == ["order p2 7"]
    box.goes_on()


@pytest.mark.parametrize(
    ("steps", "then"),
    [(1, ["p2 X train=7"]), (2, [CANCEL]), (9, [*BY_TELEPHONE, "p2 D train=7 complete=true"])],
)
def test_an_order_for_the_end_signal_ends_with_the_exchange(steps, then):
    box = Box("coupled", steps=steps)
    box.do(END_ORDER, *then)
    assert box.authorities() == []
    box.goes_on()


@pytest.mark.parametrize("steps", range(1, 11))
def test_the_due_steps_lead_on_whenever_the_order_for_the_end_signal_is_given(steps):
    box = Box("coupled", steps=steps)
    box.do(END_ORDER)
    box.goes_on()


def test_by_telephone_an_order_for_the_end_signal_is_only_written_down(by_word):
    by_word.do(*ACCEPTED, *RUN[:2])
    before = by_word.state
    by_word.do(END_ORDER)
    assert by_word.state == before


def test_art_421_a_a_forgotten_block_is_no_fault():
    for steps in (5, 6):
        box = Box("coupled", steps=steps)
        before = box.state
        report = box.do("p2 report_fault part=control")
        assert "Post 1 has yet to block" in str(report.says)
        assert (set(report.books), report.alerts, box.state) == ({"p1", "p2"}, (), before)
        box.goes_on()
        assert box.section()["working"] == "instruments"


def test_no_order_for_the_end_signal_is_kept_for_a_train_that_is_cancelled():
    box = Box("coupled", steps=2)
    box.do(CANCEL, END_ORDER, "p2 cancel_ack train=7")
    assert box.authorities() == []
    box.do(*(step.replace("train=7", "train=8") for step in TRAIN_7[:9]))
    assert box.refuses("p2 train_arrives train=8 complete=true") == "pedal_dead"
