from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from blockbook.demo.morning import open_demo_line
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import enter
from blockbook.lines.models import Line
from blockbook.timetables import plan
from blockbook.timetables.progress import progress
from blockbook.training import jobs, mishaps, robots
from blockbook.training.clock import set_clock
from interlock import at_rest
from tests.railway import INSTRUCTOR, new_line

pytestmark = pytest.mark.django_db
EIGHT = datetime(2026, 6, 1, 6, tzinfo=UTC)


def minute(number):
    return EIGHT + timedelta(minutes=number)


def train(number, **minutes):
    return plan.Train(number, tuple(plan.Call(p, minute(m), minute(m)) for p, m in minutes.items()))


def staffed(name, *trains, posts=None, duty="timetable"):
    line = new_line(name)
    plan.store(line, EIGHT.date(), trains)
    for post in posts or line.layout.posts:
        line.robots.create(post=post, duty=duty)
    return line


def run(*minutes):
    for number in minutes:
        robots.work(Line.objects.get(), at=minute(number))
    return Line.objects.get()


def by_hand(at, post, op, **fields):
    entered = enter("line", INSTRUCTOR, [{"post": post, "op": op, **fields}], at=minute(at))
    assert entered.refusal is None


def minutes_of(line, *ops):
    entries = line.entries.filter(op__in=ops).order_by("seq")
    return [(e.record.operation.time - EIGHT) // timedelta(minutes=1) for e in entries]


def assert_all_arrived(line, now):
    assert not line.entries.filter(outcome="refused").exists()
    assert snapshot_of(line).state == at_rest(line.layout)
    runs = progress(line, now)
    assert [each.arrived for each in runs] == [len(each.legs) for each in runs] != []


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        *((name, "p1", "p2") for name in ("telephone", "telephone-double", "coupled")),
        *((name, "p1", "p2") for name in ("zugmeldung", "zugmeldung-short", "zugmeldung-double")),
        *((name, "a", "b") for name in ("ns-1", "ns-2", "ns-3")),
    ],
)
def test_robots_work_every_system_also_where_the_timetable_has_trains_meet(name, start, end):
    there, back = ({start: 0, end: 3}, {end: 0, start: 3})
    staffed(name, train("1", **there), train("2", **back), train("3", **there))
    line = run(*range(-1, 11))
    assert_all_arrived(line, minute(11))
    assert {e.record.operation.actor.id for e in line.entries.filter(post=start)} == {
        f"robot:{start}"
    }


def test_a_train_is_offered_a_minute_ahead_and_keeps_its_times():
    staffed("telephone", train("1", p1=2, p2=7))
    assert minutes_of(run(*range(9)), "A", "C", "D") == [1, 2, 7]


def test_a_robot_that_just_answers_offers_nothing_and_takes_an_extra_train():
    line = staffed("telephone", train("1", p2=0, p1=3), posts=["p2"], duty="answering")
    assert run(0).seq == 0
    by_hand(1, "p1", "A", train="99")
    run(1)
    by_hand(1, "p1", "C", train="99")
    km = abs(line.layout.posts["p1"].km - line.layout.posts["p2"].km)
    assert minutes_of(run(1, int(km), int(km) + 2), "B", "Cz", "D") == [1, 1, int(km) + 2]


def test_a_train_that_is_turned_down_is_offered_again_after_two_minutes():
    staffed("telephone", train("1", p1=1, p2=3), posts=["p1"])
    run(0)
    by_hand(0, "p2", "X", train="1")
    assert minutes_of(run(0, 1, 2), "A") == [0, 2]


def test_a_robot_gives_way_to_whoever_signs_on():
    staffed("telephone", train("1", p1=0, p2=3))
    by_hand(0, "p2", "sign_on")
    assert minutes_of(run(0), "A", "B") == [0]
    by_hand(1, "p2", "sign_off")
    assert minutes_of(run(1), "A", "B") == [0, 1]


def test_robots_confirm_a_stop_clear_and_leave_resuming_to_a_person():
    staffed("telephone", train("1", p1=0, p2=3))
    by_hand(0, "p1", "stop_traffic", reason="other")
    ops = list(run(0, 1).entries.order_by("seq").values_list("op", flat=True))
    assert ops[2:] == ["confirm_clear", "confirm_clear"]


def test_robots_rest_in_a_pause_and_run_the_day_again_when_the_clock_goes_back():
    line = staffed("telephone", train("1", p1=0, p2=3))
    set_clock(line, INSTRUCTOR, time=minute(20), paused=True)
    run(0, 3)
    set_clock(line, INSTRUCTOR, time=EIGHT)
    jobs.work_the_robots()
    assert line.entries.filter(op="A").count() == 1
    set_clock(line, INSTRUCTOR, paused=False)
    jobs.work_the_robots()
    assert line.entries.filter(op="A").count() == 2


def test_a_robot_leaves_the_trainee_time_to_report_a_sprung_fault():
    line = staffed("coupled", train("1", p1=0, p2=3), posts=["p1"])
    sprung = mishaps.spring(line, INSTRUCTOR, "p2", "420 a", section="s")
    run(0)
    by_hand(0, "p2", "B", train="1")
    by_hand(0, "p2", "unblock")
    assert minutes_of(run(0), "open_block_signal") == []
    mishaps.withdraw(line, INSTRUCTOR, sprung.pk)
    assert minutes_of(run(1), "open_block_signal") == [1]


def test_no_robot_works_a_live_line():
    line = new_line("telephone", kind="live")
    plan.store(line, EIGHT.date(), [train("1", p1=0, p2=3)])
    line.robots.create(post="p1", duty="timetable")
    assert run(0).seq == 0


@pytest.mark.slow
def test_robots_work_crossing_trains_along_a_whole_line():
    trains = [
        train(f"{turn}{way}", **{start: 20 * turn, "walcourt": 20 * turn + 25, end: 20 * turn + 55})
        for turn in range(3)
        for way, (start, end) in enumerate((("charleroi", "couvin"), ("couvin", "charleroi")))
    ]
    staffed("charleroi-couvin", *trains)
    assert_all_arrived(run(*range(0, 200, 2)), minute(200))


def test_a_robot_does_not_call_a_divided_train_complete_until_traffic_is_resumed():
    staffed("ns-1", train("1", a=0, b=9))
    run(*range(-1, 9))
    by_hand(9, "b", "train_passes", towards="b", train="1", complete=False)
    assert [each.arrived for each in progress(run(10, 11, 12), minute(12))] == [0]
    by_hand(13, "a", "resume_traffic", text="The wagons have been fetched.")
    assert [each.arrived for each in progress(run(14), minute(14))] == [1]


def test_a_robot_agrees_to_a_closure_and_its_end_and_takes_the_wrong_line_meanwhile():
    staffed("telephone-double", train("1", p1=0, p2=3), train("2", p2=0, p1=3))
    by_hand(-2, "p2", "close_track", towards="p2", text="Renewing a rail.")
    line = run(*range(-2, 9))
    assert [each.arrived for each in progress(line, minute(9))] == [1, 1]
    offers = line.entries.filter(op="A").order_by("train")
    assert [entry.record.operation.fields for entry in offers] == [{"wrong_line": True}, {}]
    assert line.entries.filter(op="issue_order", train="1").count() == 1
    by_hand(9, "p2", "reopen_track", towards="p2")
    assert_all_arrived(run(9), minute(10))


def test_the_demos_morning_counts_also_when_it_is_started_in_the_evening(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: minute(14 * 60))
    line = open_demo_line(timedelta(minutes=3))
    assert progress(line, minute(3))[0].entered == 1


def test_the_train_that_has_waited_longest_gets_the_single_track():
    down = [train(str(n), p1=n, p2=n + 3) for n in (0, 2, 3)]
    staffed("telephone", *down, train("UP", p2=1, p1=4))
    left = run(*range(10)).entries.filter(op="C").order_by("seq")
    assert [entry.train for entry in left] == ["0", "UP", "2", "3"]


def test_a_train_that_queues_for_over_an_hour_still_runs():
    staffed("telephone", train("1", p1=0, p2=90), train("2", p2=5, p1=15))
    assert_all_arrived(run(0, 5, 90, 100), minute(100))


def test_a_robot_that_takes_over_accepts_an_offer_that_waits():
    staffed("zugmeldung", posts=["p2"], duty="answering")
    by_hand(0, "p1", "offer", train="1")
    by_hand(0, "p2", "refuse", train="1")
    assert minutes_of(run(1), "accept") == [1]


def test_robots_offer_their_trains_beside_a_closed_track_under_zugmeldung():
    staffed("zugmeldung-double", train("1", p1=0, p2=3), train("2", p2=0, p1=3))
    by_hand(-2, "p2", "close_track", towards="p2", text="Renewing a rail.")
    assert len(minutes_of(run(*range(-2, 9)), "offer", "issue_order")) == 3
    by_hand(9, "p2", "reopen_track", towards="p2")
    assert_all_arrived(run(9), minute(10))
