import pytest

from interlock import Malformed, Turn, explain, read_layout, steps_due
from interlock.model.rulebook import Meaning
from interlock.systems.zugmeldung import ZUGMELDUNG
from tests.railway import description
from tests.rules.bench import Bench

REFUSED = ("p1 offer train=1", "p2 refuse train=1")
ACCEPTED = ("p1 offer train=1", "p2 accept train=1")
STOP = "p2 stop_traffic reason=obstruction"
RESET = (STOP, "p1 confirm_clear empty=true", "p2 confirm_clear empty=true")
BACK = "p2 report_back train=1 complete=true"
BAD_TRACK = "p1 report_bad_track km=3"


def closing(towards):
    return f"p1 close_track text=x towards={towards}", f"p2 agree_closing towards={towards}"


def tied(**section):
    """Lever 1 of p1 works the block signal."""
    given = description("tied-telephone")
    given["sections"][0] |= {"system": "zugmeldung", **section}
    return Bench("tied-telephone", sections=given["sections"])


def test_the_messages_have_their_words_and_stand_in_both_books():
    line = Bench("zugmeldung")
    line.do(*REFUSED, "p2 accept train=1", "p1 depart train=1", BACK, *ACCEPTED)
    assert [str(entry.says) for entry in line.entries] == [
        "Train message: is train 1 accepted?",
        "No, wait.",
        "Now train 1, yes.",
        "Train 1 left at minute 05.",
        "Train 1 is in Bheim.",
        "Train message: is train 1 accepted?",
        "Train 1, yes.",
    ]
    assert {entry.books for entry in line.entries} == {("p1", "p2")}


def test_only_the_first_answer_is_held_to_the_one_minute_rule():
    line = Bench("zugmeldung")
    line.do("p1 offer train=1")
    assert "clock_discrepancy" in line.do("p2 refuse train=1 time=08:02").flags
    assert "clock_discrepancy" not in line.do("p2 accept train=1 time=08:02").flags


def test_a_waiting_offer_is_no_authority_and_its_acceptance_is_never_the_due_step():
    line = Bench("zugmeldung")
    line.do(*REFUSED)
    assert (line.authorities(), line.due(), line.track()["waiting"]) == ([], [], {"p1": "1"})
    assert line.refuses("p1 accept train=1") == line.refuses("p2 accept train=2") == "out_of_order"
    line.do(STOP)
    assert line.refuses("p2 accept train=1") == "traffic_stopped"


@pytest.mark.parametrize(
    "dropping",
    [
        ("p1 cancel train=1",),
        ("p1 offer train=2", "p1 cancel train=2", "p2 cancel_ack train=2"),
        (*RESET, "p1 resume_traffic text=x reset=true"),
        ("p1 close_track text=x", "p2 agree_closing", "p1 reopen_track", "p2 agree_reopening"),
    ],
)
def test_a_waiting_offer_is_dropped(dropping):
    line = Bench("zugmeldung")
    line.do(*REFUSED, *dropping)
    assert line.refuses("p2 accept train=1") == "out_of_order"
    line.goes_on()


def test_each_end_has_a_waiting_offer_that_outlasts_a_proposal_and_takes_a_new_number():
    line = Bench("zugmeldung")
    line.do(*REFUSED, "p2 offer train=2", "p1 refuse train=2", "p1 renumber train=1 becomes=3")
    line.do("p1 close_track text=x", "p1 reopen_track")
    assert line.track()["waiting"] == {"p1": "3", "p2": "2"}


def test_a_waiting_offer_is_dropped_while_another_train_holds_the_track():
    line = tied()
    line.do("p2 offer train=2", "p1 refuse train=2", *ACCEPTED, "p1 move_lever lever=1 to=reverse")
    line.do("p2 cancel train=2")
    assert (line.track()["waiting"], line.track()["phase"]) == ({}, "accepted")


@pytest.mark.parametrize("name", ["zugmeldung", "zugmeldung-short"])
def test_a_train_without_its_tail_signal_stops_traffic_and_is_on_record(name):
    line = Bench(name)
    line.do(*ACCEPTED, *(["p1 depart train=1"] if name == "zugmeldung" else []))
    assert line.refuses("p2 report_back train=1") == "tail_signal_unchecked"
    line.do("p2 report_back train=1 complete=false")
    assert (line.section()["stop"]["reason"], line.track()["trains"]) == ("divided_train", ["1"])
    assert line.open_alerts() == ["traffic_stopped"]
    line.do("p1 confirm_clear", BACK)
    assert line.section()["stop"]["confirmed_clear"] == []


def test_a_departure_is_awaited_unless_the_section_leaves_it_out():
    line, short = Bench("zugmeldung"), Bench("zugmeldung-short")
    for each in line, short:
        each.do(*ACCEPTED)
    assert (line.due(), short.due()) == (["p1 depart"], ["p2 report_back"])
    assert line.refuses(BACK) == "out_of_order"
    short.do("p1 depart train=1", BACK)


def test_a_train_that_comes_unannounced_has_used_its_orders():
    line = Bench("zugmeldung-short")
    line.do(BAD_TRACK, *ACCEPTED)
    assert line.due()[:2] == ["p1 issue_order", "p1 depart"]
    line.do("p1 issue_order form=378 train=1", "p1 issue_order form=422 signal=block train=1")
    assert line.do(BACK).flags == ()
    assert line.authorities() == []
    assert line.do(*ACCEPTED, BACK).flags == ("no_order",)


def test_a_train_that_goes_on_a_withdrawn_acceptance_or_during_a_stop_is_flagged():
    line = Bench("zugmeldung-short")
    line.do(*ACCEPTED, "p2 withdraw_acceptance train=1")
    assert line.due() == ["p1 cancel"]
    assert line.do(BACK).flags == ("acceptance_withdrawn",)
    assert line.do(*ACCEPTED, STOP, "p1 depart train=1").flags == ("entered_during_stop",)


@pytest.mark.parametrize(
    "section", [{"system": "zugmeldung", "track": "double"}, {"system": "telephone"}]
)
def test_departures_can_be_left_out_only_on_a_single_track_of_this_system(section):
    given = description("zugmeldung-short")
    given["sections"][0] |= section
    with pytest.raises(Malformed) as error:
        read_layout(given)
    assert error.value.place == "sections[0].departures"


def test_on_double_track_a_departure_needs_its_track_at_rest_open_and_not_stopped():
    line = Bench("zugmeldung-double")
    assert line.refuses("p1 offer train=1") == "no_offer_on_double_track"
    line.do("p1 depart train=1")
    assert "close the track" in str(explain(line.refusal("p1 depart train=3")))
    line.do("p1 close_track text=x towards=p1")
    assert line.refuses("p2 depart train=2") == "track_not_open"
    line.do(BACK, STOP)
    assert line.refuses("p1 depart train=3") == "traffic_stopped"


def test_on_double_track_an_order_holds_the_track_for_its_train():
    line = Bench("zugmeldung-double")
    line.do("p1 issue_order form=422 signal=block train=1")
    assert line.due() == ["p1 depart"]
    assert line.refuses("p1 depart train=3") == "order_stands"
    assert line.refuses("p1 issue_order form=422 signal=block train=3") == "order_round_the_block"
    assert line.refuses("p1 close_track text=x towards=p2") == "authority_unused"
    line.do(*closing("p1"))
    assert line.refuses("p2 offer train=2 wrong_line=true") == "order_stands"
    assert line.do(STOP, "p1 depart train=1").flags == ("entered_during_stop",)
    assert [each for each in line.authorities() if "order" in each] == []


def test_on_double_track_a_tied_lever_holds_the_track():
    line = tied(track="double")
    line.do("p1 move_lever lever=1 to=reverse", *closing("p1"))
    assert line.refuses("p2 offer train=2 wrong_line=true") == "lever_reversed"
    line.do("p1 depart train=1", "p1 move_lever lever=1 to=normal")
    assert line.refuses("p1 move_lever lever=1 to=reverse") == "no_train_accepted"
    line.do(BACK)
    assert line.refuses("p1 move_lever lever=1 to=reverse") == "no_train_accepted"


def test_beside_a_closed_track_both_directions_are_offered():
    line = Bench("zugmeldung-double")
    line.do(*closing("p1"))
    assert line.refuses("p1 depart train=1") == "out_of_order"
    assert line.refuses("p2 offer train=2") == "wrong_line"
    line.do("p2 offer train=2 wrong_line=true", "p1 refuse train=2")
    assert "wrong line" in str(line.do("p1 accept train=2").says)
    assert line.due()[0] == "p2 issue_order"
    line.do("p2 issue_order form=422 signal=block train=2", "p2 depart train=2")
    assert line.track("p2")["trains"] == ["2"]
    line.do("p1 report_back train=2 complete=true", *REFUSED, "p1 reopen_track towards=p1")
    assert line.refuses("p2 accept train=1") == "out_of_order"


def test_an_offer_that_is_refused_once_the_other_track_reopens_does_not_wait():
    line = Bench("zugmeldung-double")
    line.do(*closing("p1"), "p1 offer train=1", "p1 reopen_track towards=p1", "p2 refuse train=1")
    assert line.refuses("p2 accept train=1") == "out_of_order"
    opening = [d for d in steps_due(line.layout, line.state, "s") if d.turn is Turn.OPEN]
    assert [(due.post, due.op) for due in opening] == [("p1", "depart")]


@pytest.mark.parametrize("name", ["zugmeldung", "zugmeldung-short", "zugmeldung-double"])
@pytest.mark.parametrize("before", [(), (BAD_TRACK,)])
def test_the_due_steps_alone_work_a_train(name, before):
    line = Bench(name)
    line.do(*before)
    line.goes_on()
    assert line.authorities() == []


def standing(line):
    ground, state = line.layout.sections["s"], line.state.sections["s"]
    return [str(each) for each in ZUGMELDUNG.standing(line.layout, ground, state, "p1").values()]


def test_the_desk_says_which_train_waits_and_whose_step_is_due():
    assert standing(Bench("zugmeldung-double")) == ["No train is under way."] * 2
    line = Bench("zugmeldung")
    assert standing(line) == ["No train has been offered."]
    line.do(*REFUSED)
    assert standing(line) == ["Train 1 waits at Adorf."]
    line.do("p2 offer train=2", "p2 cancel train=2")
    assert standing(line) == ["Bheim has cancelled train 2. Train 1 waits at Adorf."]
    assert line.due() == ["p1 cancel_ack"]
    assert "close the track" not in str(explain(line.refusal("p2 cancel_ack train=2")))


@pytest.mark.parametrize(
    ("name", "left_out"),
    [("", []), ("-short", ["enters"]), ("-double", ["offers", "accepts", "refuses"])],
)
def test_each_form_declares_what_it_leaves_out(name, left_out):
    section = Bench(f"zugmeldung{name}").layout.sections["s"]
    assert [meaning for meaning in Meaning if ZUGMELDUNG.omits(section, meaning)] == left_out


def test_a_refusal_cites_the_manual():
    assert "Zugmeldung" in str(Bench("zugmeldung").refusal("p1 depart train=1").rule)
