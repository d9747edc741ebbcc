"""An acceptance by mistake, a wrong number, and a train reported out that is not."""

from dataclasses import replace

import pytest

from interlock import explain
from interlock.engine.meanings import cite, train_event
from interlock.post.remarks import helping_steps
from tests.frame.box import ACCEPTED, Box, back, pull
from tests.rules.bench import TRAIN_7, Bench
from tests.rules.test_authorities import CANCEL, END_ORDER, ORDER, RUN
from tests.rules.test_out_of_order import BY_TELEPHONE
from tests.rules.test_stops import BOTH_EMPTY, RESET, STOP
from tests.series.bench import RESET as SERIES_RESET
from tests.series.bench import Series, passes, through

WITHDRAW, RENUMBER = "p2 withdraw_acceptance train=7", "p1 renumber train=7 becomes=8"


def correct(bench, post, entry=None, untrue=True):
    """By default it points at the last entry."""
    number = entry or len(bench.entries)
    return f"{post} correction entry={number} text=Slip. untrue={str(untrue).lower()}"


@pytest.mark.parametrize("line", ["tied-telephone", "tied-coupled"])
def test_a_withdrawn_acceptance_stands_in_both_books_and_the_cancellation_is_due(line):
    box = Box(line, steps=2)
    assert set(box.do(WITHDRAW).books) == {"p1", "p2"}
    assert box.due() == ["p1 cancel"]
    for words in (*pull(1), ORDER, WITHDRAW):
        box.refusal(words)
    box.goes_on()


@pytest.mark.parametrize(
    ("steps", "due"), [(2, "p1 cancel"), (3, "p1 cancel"), (4, "p1 close_block_signal")]
)
def test_with_instruments_the_way_back_is_due_at_each_stage(steps, due):
    box = Box("tied-coupled", steps=steps)
    box.do(WITHDRAW)
    assert box.due() == [due]
    for words in ("p2 unblock", "p1 open_block_signal", *pull(1), ORDER):
        box.refusal(words)
    box.goes_on()


def test_the_lever_and_the_order_are_taken_back_before_the_cancellation():
    box = Box("tied-telephone")
    box.do(*ACCEPTED, *pull(1), ORDER, WITHDRAW)
    assert box.due() == ["p1 move_lever"]
    box.do(*back(1))
    assert box.due() == ["p1 withdraw_order"]
    box.do("p1 withdraw_order train=7")
    assert box.due() == ["p1 cancel"]


def test_with_instruments_an_order_is_taken_back_and_no_train_is_called_in():
    box = Box("coupled", steps=4)
    box.do(ORDER, WITHDRAW, "p1 close_block_signal")
    assert box.due() == ["p1 withdraw_order"]
    box.goes_on()


@pytest.mark.parametrize(
    ("line", "before", "entry"),
    [
        ("telephone", ACCEPTED, RUN[0]),
        ("coupled", TRAIN_7[:4], TRAIN_7[4]),
        ("coupled", (*BY_TELEPHONE, *ACCEPTED), RUN[0]),
    ],
)
def test_a_train_that_has_gone_all_the_same_is_entered_and_flagged(line, before, entry):
    bench = Bench(line)
    assert bench.do(*before, WITHDRAW, entry).flags == ("acceptance_withdrawn",)
    assert bench.track()["trains"] == ["7"]
    bench.refusal(CANCEL)
    bench.goes_on()


@pytest.mark.parametrize("slip", [WITHDRAW, RENUMBER])
@pytest.mark.parametrize(
    "state", [[STOP], ["p1 report_fault part=receiver"], BY_TELEPHONE[:1]], ids=str
)
def test_a_slip_is_put_right_during_a_stop_a_remedy_or_the_fall_back(state, slip):
    bench = Bench(steps=3)
    bench.do(*state)
    remedy = bench.section()["remedy"]
    bench.do(slip)
    assert bench.section()["remedy"] == remedy
    bench.goes_on()


def test_the_next_acceptance_is_not_withdrawn():
    bench = Bench(steps=2)
    bench.do(WITHDRAW, CANCEL, "p2 cancel_ack train=7")
    assert not any(bench.do(step).flags for step in TRAIN_7)


def test_on_double_track_each_post_withdraws_the_acceptance_that_it_gave():
    bench = Bench("telephone-double")
    bench.do(*ACCEPTED, "p2 A train=7", "p1 B train=7", WITHDRAW)
    assert sorted(bench.due()) == ["p1 cancel", "p2 C"]
    bench.goes_on()


@pytest.mark.parametrize("steps", range(1, 16))
@pytest.mark.parametrize("post", ["p1", "p2"])
def test_a_train_takes_a_new_number_from_the_offer_to_the_last_acknowledgement(steps, post):
    bench = Bench(steps=steps)
    assert set(bench.do(f"{post} renumber train=7 becomes=8").books) == {"p1", "p2"}
    for step in TRAIN_7[steps:]:
        if "train=7" in step:
            assert bench.refuses(step) == "wrong_train"
        bench.do(step.replace("train=7", "train=8"))
    assert bench.refuses("p1 renumber train=8 becomes=9") == "train_not_named"


def test_a_number_that_is_named_on_either_track_cannot_be_taken():
    bench = Bench("telephone-double")
    bench.do(*ACCEPTED, "p2 A train=8")
    assert bench.refuses(RENUMBER) == "number_taken"
    assert bench.refuses("p1 renumber train=7 becomes=7") == "number_taken"
    assert "Named here: 7, 8." in str(explain(bench.refusal("p1 renumber train=6 becomes=9")))


def test_one_number_on_both_tracks_changes_on_both_with_its_orders():
    bench = Bench("telephone-double")
    bench.do(*ACCEPTED, "p2 A train=7", "p1 B train=7", ORDER, RENUMBER)
    assert sorted(bench.authorities()) == ["acceptance p1 8", "acceptance p2 8", "order p1 8"]
    assert bench.refuses("p1 withdraw_order train=7") == "no_such_order"
    bench.goes_on()


def test_orders_for_the_end_signal_and_for_bad_track_take_the_new_number():
    bench = Bench(steps=3)
    bench.do("p1 report_bad_track", "p1 issue_order form=378 train=7", END_ORDER, RENUMBER)
    assert bench.do("p1 open_block_signal", "p1 train_enters train=8").flags == ()
    assert bench.authorities() == ["lever p1", "order p2 8"]
    bench.goes_on()


def test_a_new_number_holds_only_in_its_own_section():
    bench = Bench("junction")
    bench.do("w A train=7", "j A train=7 section=jz", "j renumber train=7 becomes=8 section=wj")
    bench.do("j B train=8 section=wj", "z B train=7")


@pytest.mark.parametrize("system", ["ns-1", "ns-2", "ns-3"])
def test_any_post_of_a_series_gives_a_train_its_new_number(system):
    series = Series(system, *through(system, "a"), *passes(system, "m")[:-2])
    event = series.do("m issue_order form=422 train=1", "n renumber train=1 becomes=2")
    assert set(event.books) == {"a", "m", "n", "b"}
    assert series.track()["trains"] == ["2"]
    assert series.authorities() == ["signal m 2", "order m 2"]
    series.goes_on()


def test_a_divided_train_keeps_its_front_part_under_the_new_number():
    series = Series("ns-2", *through("ns-2", "a"), "m clear_signal", split_button=True)
    series.do("m train_passes train=1 complete=false", "m renumber train=1 becomes=2")
    assert series.refuses("m train_passes train=1 starts_here=true") == "divided_train_ahead"
    series.goes_on()


@pytest.mark.parametrize(
    ("line", "steps"),
    [("telephone", [*ACCEPTED, *RUN[:3]]), ("coupled", TRAIN_7[:11]), ("coupled", TRAIN_7[:15])],
)
def test_a_report_that_was_untrue_stops_traffic_and_stands_in_both_books(line, steps):
    bench = Bench(line)
    bench.do(*steps)
    assert bench.refuses(correct(bench, "p1")) == "not_own_entry"
    assert set(bench.do(correct(bench, "p2")).books) == {"p1", "p2"}
    assert bench.section()["stopped"]
    assert bench.open_alerts() == ["traffic_stopped"]
    bench.goes_on()


def test_an_untrue_report_stops_the_next_train_and_voids_confirmations():
    bench = Bench("telephone")
    bench.do(*ACCEPTED, *RUN, "p1 A train=8", correct(bench, "p2", 5))
    assert bench.refuses("p2 B train=8") == "traffic_stopped"
    bench.do(*BOTH_EMPTY, correct(bench, "p2", 5))
    assert bench.refuses("p1 resume_traffic text=x") == "not_confirmed"


def test_a_reset_that_wiped_a_train_can_be_untrue():
    bench = Bench(steps=9)
    bench.do(STOP, *BOTH_EMPTY, RESET)
    bench.do(correct(bench, RESET.split()[0]))
    assert bench.section()["stopped"]
    bench.do(*BOTH_EMPTY, RESET)
    assert bench.refuses(correct(bench, RESET.split()[0])) == "took_no_train_off"


@pytest.mark.parametrize(
    "steps",
    [
        (*through("ns-2", "amn"), *passes("ns-2", "b")[:-1]),
        (*through("ns-2", "a"), "m train_ends train=1 complete=true"),
        (*through("ns-2", "a"), *SERIES_RESET),
    ],
)
def test_in_a_series_an_untrue_report_reaches_every_post(steps):
    series = Series("ns-2", *steps, split_button=True)
    assert set(series.do(correct(series, steps[-1][0])).books) == {"a", "m", "n", "b"}
    assert series.section()["stopped"]
    series.goes_on()


def test_at_a_junction_only_the_section_of_the_entry_is_stopped():
    bench = Bench("junction", given="train=7 section=wj")
    bench.do("w A", "j B", "w C", "j Cz", "j D complete=true")
    assert set(bench.do(correct(bench, "j")).books) == {"w", "j"}
    assert [name for name in bench.layout.sections if bench.section(name)["stopped"]] == ["wj"]


def test_a_plain_correction_changes_words_only_and_is_shown_to_the_other_post():
    bench = Bench("telephone")
    bench.do(*ACCEPTED, *RUN[:3])
    before = bench.state
    event = bench.do(correct(bench, "p2", untrue=False))
    assert "in its words only" in str(event.says)
    assert (event.books, event.by_bell, bench.state) == (("p2",), ("p1",), before)


@pytest.mark.parametrize(
    ("steps", "helps"),
    [
        (ACCEPTED[:1], ["cancel", "renumber"]),
        (ACCEPTED, ["withdraw_acceptance"]),
        ((ACCEPTED[0], "p2 X train=7"), ["A"]),
        ((*ACCEPTED, CANCEL), ["A"]),
        ((*ACCEPTED, RENUMBER), ["renumber"]),
        ((*ACCEPTED, RUN[0]), ["renumber", "stop_traffic"]),
        ((*ACCEPTED, *RUN), ["stop_traffic"]),
        (("p1 remark text=x",), ["remark"]),
    ],
)
def test_untrue_on_any_other_entry_is_refused_and_names_what_helps(steps, helps):
    bench = Bench("telephone")
    bench.do(*steps)
    refusal = bench.refusal(correct(bench, steps[-1].split()[0]))
    assert refusal.code == "took_no_train_off"
    assert all(f"({op})" in str(explain(refusal)) for op in helps)


@pytest.mark.parametrize("complete", ["true", "false"])
def test_a_train_that_passes_a_block_post_stays_on_record_so_the_entry_cannot_be_untrue(complete):
    series = Series("ns-2", *through("ns-2", "a"), "m clear_signal")
    series.do(f"m train_passes train=1 complete={complete}")
    assert "(stop_traffic)" in str(explain(series.refusal(correct(series, "m"))))


def test_only_an_untrue_correction_means_something_for_a_train():
    bench = Bench("telephone")
    bench.do(*ACCEPTED, *RUN[:3])
    assert "made at Post 2" in str(explain(bench.refusal(correct(bench, "p1"))))
    plain, untrue = (bench.ask(correct(bench, "p2", untrue=each)) for each in (False, True))
    assert train_event(bench.layout, plain.operation) is None
    assert train_event(bench.layout, untrue.operation).meaning == "retracts"


def test_an_entry_of_a_post_that_the_line_has_lost_is_corrected_nowhere():
    bench = Bench("telephone")
    remark = bench.do("p1 remark text=x")
    bench.entries.append(replace(remark, operation=replace(remark.operation, post="gone")))
    assert "not made at any post" in str(explain(bench.refusal(correct(bench, "p1"))))


def test_an_order_given_by_mistake_is_helped_by_withdrawing_it():
    bench = Bench("telephone")
    order = bench.do(*ACCEPTED, "p1 issue_order form=422 signal=block train=7")
    steps = helping_steps(bench.layout, "s", cite(bench.layout, order, accepted=True))
    assert [step.op for step in steps] == ["withdraw_order"]
