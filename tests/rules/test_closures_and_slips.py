"""Where a closed track meets a slip."""

from interlock import explain
from tests.rules.bench import Bench

INSIDE = ("p1 A train=1", "p2 B train=1", "p1 C train=1", "p2 Cz train=1")
CLOSED = ("p1 close_track purpose=comes_back", "p2 agree_closing")


def test_reopening_is_not_due_while_traffic_is_stopped():
    line = Bench("telephone")
    line.do(*INSIDE, *CLOSED, "p1 report_out train=1 complete=true", "p1 stop_traffic reason=other")
    assert line.due() == ["p1 confirm_clear", "p2 confirm_clear"]


def test_a_d_for_a_movement_is_told_where_the_train_is():
    line = Bench("telephone")
    line.do(*INSIDE, *CLOSED)
    words = str(explain(line.refusal("p2 D train=1 complete=true")))
    assert words.startswith("Train 1 is inside the closed track")
    assert "stop traffic" not in words


def test_a_movements_number_on_the_other_track_raises_an_alert():
    line = Bench("telephone-double", given="towards=p2")
    line.do(*CLOSED, "p1 admit train=W", "p1 A train=W wrong_line=true", "p2 B train=W")
    line.do("p1 C train=W")
    assert line.open_alerts() == ["train_in_two_places"]


def test_no_second_train_is_due_when_a_post_does_not_answer_for_the_one_inside():
    line = Bench("ns-1", given="towards=b")
    line.do("a clear_signal", "a train_passes train=1", "a replace_signal")
    line.do("a close_track purpose=absent_post", "b agree_closing")
    assert line.due() == ["b report_out"]
