"""What may happen between the issue of an E.S. 422 and its use."""

from tests.rules.bench import Bench

AT_M = ("a clear_signal", "a train_passes train=1", "a replace_signal", "a block")
ORDERED = ("p1 A train=1", "p2 B train=1", "p1 issue_order form=422 train=1")


def test_a_through_train_cannot_use_the_order_of_a_namesake_that_starts_at_the_post():
    line = Bench("ns-2-split", given="towards=b")
    line.do(*AT_M, "m issue_order form=422 train=9", "a renumber train=1 becomes=9")
    assert line.refuses("m train_passes train=9 complete=true") == "order_stands"


def test_the_order_of_a_train_that_has_ended_is_due_to_be_handed_back():
    line = Bench("ns-2-split", given="towards=b")
    line.do(
        *AT_M, "m issue_order form=422 train=1", "m train_ends train=1 complete=true", "m block"
    )
    assert line.due() == ["m withdraw_order"]
    assert line.refuses("m train_passes train=2 starts_here=true") == "order_stands"


def test_a_lever_of_the_route_that_moves_or_goes_under_works_is_flagged():
    line = Bench("tied-telephone")
    line.do(*ORDERED)
    assert line.do("p1 move_lever lever=25 to=reverse").flags == ("under_an_order",)
    assert line.do("p1 move_lever lever=25 to=normal").flags == ()
    assert "Stop its driver" in str(line.do("p1 open_works article=104 lever=25").says)


def test_a_withdrawn_acceptance_is_not_shown_as_leave_to_go():
    line = Bench("telephone")
    line.do(*ORDERED[:2], "p2 withdraw_acceptance train=1")
    assert "Hold train 1 at Post 1" in str(line.hand_over("p1"))
