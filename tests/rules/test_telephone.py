import pytest

from interlock import Refusal, explain
from tests.rules.bench import Bench

PASSAGE = ["p1 A", "p2 B", "p1 C", "p2 Cz", "p2 D", "p1 Dz"]
OPS = ["A", "B", "X", "C", "Cz", "D", "Dz", "cancel", "cancel_ack"]


def telephone(*operations, name="telephone"):
    bench = Bench(name, given="train=7 complete=true")
    bench.do(*operations)
    return bench


@pytest.mark.parametrize(
    ("done", "accepted"),
    [
        ([], {"p1 A", "p2 A"}),
        (PASSAGE[:1], {"p2 B", "p2 X", "p1 cancel"}),
        (PASSAGE[:2], {"p1 C", "p1 cancel"}),
        (PASSAGE[:3], {"p2 Cz"}),
        (PASSAGE[:4], {"p2 D"}),
        (PASSAGE[:5], {"p1 Dz"}),
        (PASSAGE, {"p1 A", "p2 A"}),
        (["p1 A", "p2 X"], {"p1 A", "p2 A"}),
        (["p1 A", "p1 cancel"], {"p2 cancel_ack"}),
        (["p1 A", "p2 B", "p1 cancel", "p2 cancel_ack"], {"p1 A", "p2 A"}),
    ],
)
def test_anything_not_listed_is_refused(done, accepted):
    bench = telephone(*done)
    tried = [f"{post} {op}" for post in ("p1", "p2") for op in OPS]
    assert {words for words in tried if not isinstance(bench.ask(words), Refusal)} == accepted


@pytest.mark.parametrize("step", range(1, 6))
def test_every_announcement_names_the_train_that_was_offered(step):
    assert telephone(*PASSAGE[:step]).refuses(f"{PASSAGE[step]} train=8") == "wrong_train"


def test_a_train_is_inside_from_c_until_d():
    inside = [telephone(*PASSAGE[:step]).track()["trains"] for step in range(7)]
    assert inside == [[], [], [], ["7"], ["7"], [], []]


def test_d_needs_the_tail_signal():
    bench = telephone(*PASSAGE[:4])
    bench.given = "train=7"
    assert bench.refuses("p2 D") == "tail_signal_unchecked"
    divided = bench.refusal("p2 D complete=false")
    assert (divided.code, str(divided.rule)) == ("train_incomplete", "A.R.S. I-II art. 142")
    assert divided.offers_stop


def test_a_refusal_says_what_stands_in_the_way_and_whose_step_is_due():
    assert str(explain(telephone("p1 A").refusal("p2 A train=8"))) == (
        "That is out of turn. Post 1 has offered train 7. Due at Post 2: Accept train."
    )


def test_the_two_tracks_of_a_double_line_do_not_wait_for_each_other():
    bench = telephone(
        "p1 A", "p2 A train=8", "p1 B train=8", "p2 C train=8", name="telephone-double"
    )
    assert (bench.track("p1")["trains"], bench.track("p2")["trains"]) == (["8"], [])
    assert bench.due() == ["p2 B", "p1 Cz"]
    assert bench.refuses("p1 B") == "out_of_order"


def test_each_announcement_stands_in_the_books_that_the_regulation_names():
    bench = telephone()
    books = [bench.do(words).books for words in PASSAGE]
    assert books == [("p1", "p2")] * 4 + [("p2",), ("p1",)]


def test_a_telephone_section_has_no_instruments():
    assert telephone("p1 A", "p2 B").refuses("p2 unblock") == "not_in_this_system"


def test_a_fault_is_an_alert_until_it_is_repaired():
    bench = telephone("p1 report_fault part=Bell", "p2 report_fault", "p1 A")
    assert bench.refuses("p1 repair part=lamp") == "no_fault"
    bench.do("p2 repair part=bell")
    assert bench.open_alerts() == ["fault"]
    bench.do("p2 repair")
    assert bench.open_alerts() == []
    assert bench.refuses("p1 repair") == "no_fault"
