"""The timetable, the graph, the figures and a train's story tell the same about a train."""

from datetime import timedelta

import pytest

from blockbook.inquiry.figures import figures
from blockbook.inquiry.period import Period
from blockbook.inquiry.story import story
from blockbook.supervision.graph import plot
from blockbook.supervision.graph_points import points_of
from blockbook.timetables.board import Board
from blockbook.timetables.progress import progress
from blockbook.traffic.reports import last_movement
from tests.supervision.lines import do, line_of, run, send
from tests.timetables.planning import DAY, at, store, train

pytestmark = pytest.mark.django_db


def told(line, number="1"):
    """Each as it says whether the train has arrived: timetable, graph, figures, story."""
    line.refresh_from_db()
    (planned,) = progress(line, at("11:00"))
    posts = [[p.post for p in r.points] for r in points_of(line, DAY).runs if r.train == number]
    legs = [leg.passage.outcome for j in story(line, number, DAY).journeys for leg in j.legs]
    runs = figures(line, Period(DAY, DAY)).sections[0].trains
    return (planned.entered, planned.arrived), posts, runs, legs


def planned_line(system="telephone"):
    line = line_of("ab", system=system)
    store(line, train("1", "a 10:00", "b 10:10"))
    return line


def steps(line, time, *words, **fields):
    for post, op in map(str.split, words):
        do(line, post, op, at(time), section="ab", **fields)


def reset(line, time):
    steps(line, time, "a stop_traffic", reason="other")
    steps(line, time, "a confirm_clear", "b confirm_clear", empty=True)
    steps(line, time, "a resume_traffic", reset=True, text="The train was drawn back.")


def test_a_reset_takes_the_train_off_everywhere():
    line = planned_line()
    send(line, "1", "a", "b", at("10:00"))
    assert told(line) == ((1, 0), [["a"]], 0, ["under_way"])
    reset(line, "10:05")
    assert told(line) == ((0, 0), [["a"]], 0, ["reset"])
    (row,) = Board(line.layout, "a", ["ab"], progress(line, at("10:06")), at("10:06")).rows
    assert (row.progress.setback, row.set_aside) == ("reset", True)


def test_a_train_that_runs_again_after_a_reset_is_timed_from_its_second_start():
    line = planned_line()
    send(line, "1", "a", "b", at("10:00"))
    reset(line, "10:05")
    run(line, "1", "a", "b", at("10:20").isoformat(), 7)
    assert told(line) == ((1, 1), [["a", "a", "b"]], 1, ["reset", "arrived"])
    assert figures(line, Period(DAY, DAY)).sections[0].running.median.seconds == 7 * 60


def test_resuming_without_a_reset_leaves_the_train_under_way():
    line = planned_line()
    send(line, "1", "a", "b", at("10:00"))
    steps(line, "10:05", "a stop_traffic", reason="other")
    steps(line, "10:05", "a confirm_clear", "b confirm_clear", "a resume_traffic", text="Clear.")
    assert told(line) == ((1, 0), [["a"]], 0, ["under_way"])


@pytest.mark.parametrize("system", ["coupled", "ns-1"])
def test_a_divided_train_has_not_arrived_until_it_is_complete(system):
    line = planned_line(system)
    if system == "coupled":
        away = ("a A", "b B", "b unblock", "a open_block_signal", "a train_enters")
        away += ("a close_block_signal", "a block", "a C", "b Cz", "b open_end_signal")
        arrives, given = "b train_arrives", {"train": "1"}
    else:
        away = ("a clear_signal", "a train_passes", "b clear_signal")
        arrives, given = "b train_passes", {"train": "1", "towards": "b"}
    steps(line, "10:00", *away, **given)
    steps(line, "10:10", arrives, complete=False, **given)
    assert told(line) == ((1, 0), [["a"]], 0, ["under_way"])
    assert [point.post for point in points_of(line, DAY).incidents] == ["b"]
    steps(line, "10:30", arrives, complete=True, **given)
    assert told(line) == ((1, 1), [["a", "b"]], 1, ["arrived"])


def test_a_reset_is_forgotten_once_the_train_has_gone_on():
    line = line_of("ab", "bc")
    store(line, train("1", "a 10:00", "b 10:10", "c 10:20"))
    send(line, "1", "a", "b", at("10:00"))
    reset(line, "10:15")
    send(line, "1", "b", "c", at("10:25"))
    (planned,) = progress(line, at("10:26"))
    assert (planned.setback, planned.entered, planned.arrived) == (None, 2, 1)


def test_a_renumbered_train_is_followed_from_its_entry_under_the_old_number():
    line = planned_line()
    run(line, "1", "a", "b", at("10:00", DAY - timedelta(days=2)).isoformat())
    send(line, "9", "a", "b", at("10:00"))
    steps(line, "10:02", "a renumber", train="9", becomes="1")
    line.refresh_from_db()
    assert last_movement(line, "ab", "1").time == at("10:00")
    steps(line, "10:10", "b D", "a Dz", train="1", complete=True)
    assert told(line)[0] == (1, 1)
    assert [(r.train, len(r.points)) for r in points_of(line, DAY).runs] == [("1", 2)]


def test_the_story_joins_both_numbers_and_leaves_a_namesake_out():
    line = planned_line()
    run(line, "9", "a", "b", at("09:00").isoformat())
    send(line, "9", "a", "b", at("10:00"))
    steps(line, "10:02", "a renumber", train="9", becomes="1")
    steps(line, "10:10", "b D", "a Dz", train="1", complete=True)
    assert told(line) == ((1, 1), [["a", "b"]], 2, ["arrived"])
    (journey,) = story(line, "1", DAY).journeys
    assert [row.entry.op for row in journey.rows] == ["A", "B", "C", "Cz", "renumber", "D", "Dz"]
    (journey,) = story(line, "9", DAY).journeys
    assert [leg.passage.train for leg in journey.legs] == ["9", "1"]


def test_an_arrival_that_is_struck_out_as_untrue_counts_nowhere():
    line = planned_line()
    run(line, "1", "a", "b", at("10:00").isoformat())
    steps(line, "10:12", "b correction", entry=5, untrue=True, text="It is not here.")
    assert told(line) == ((1, 0), [["a"]], 0, ["retracted"])
    assert [point.entry.op for point in points_of(line, DAY).incidents] == ["correction"]


def test_a_failed_train_that_is_drawn_back_has_come_back_and_can_be_offered_again():
    line = planned_line()
    send(line, "1", "a", "b", at("10:00"))
    steps(line, "10:05", "a close_track", "b agree_closing", purpose="failed_train")
    steps(line, "10:20", "a report_out", train="1", complete=True)
    steps(line, "10:21", "a reopen_track", "b agree_reopening")
    assert told(line) == ((0, 0), [["a", "a", "a"]], 0, ["returned"])
    assert figures(line, Period(DAY, DAY)).sections[0].returned == 1
    assert "close_track" in [row.entry.op for row in story(line, "1", DAY).journeys[0].rows]
    out, turn, back = plot(line.layout, points_of(line, DAY)).paths[0].marks
    assert out.y == back.y < turn.y
    (row,) = Board(line.layout, "a", ["ab"], progress(line, at("10:22")), at("10:22")).rows
    assert (row.setback, row.set_aside) == ("came back", False)
    run(line, "1", "a", "b", at("10:30").isoformat())
    assert told(line)[0] == (1, 1)


@pytest.mark.parametrize("system", ["telephone", "ns-3"])
def test_a_train_that_is_admitted_and_goes_through_has_arrived(system):
    line = planned_line(system)
    steps(line, "10:00", "b close_track", "a agree_closing", text="No answer.", towards="b")
    steps(line, "10:00", "b admit", train="1", enters_at="a", towards="b")
    steps(line, "10:20", "b report_out", train="1", complete=True, towards="b")
    assert told(line) == ((1, 1), [["a", "b"]], 1, ["arrived"])
    assert figures(line, Period(DAY, DAY)).sections[0].running is None
