from datetime import timedelta

import pytest

from blockbook.journal.state import snapshot_of
from blockbook.supervision.graph_cache import graph_of
from blockbook.timetables.progress import progress
from interlock import Turn, steps_due
from tests.supervision.lines import do, line_of, run, send
from tests.timetables.planning import DAY, at, store, train

pytestmark = pytest.mark.django_db


def stands(line, time):
    (one,) = progress(line, at(time))
    return one.entered, one.arrived, one.delay(at(time)) // timedelta(minutes=1)


def test_a_delay_grows_while_a_report_is_overdue_and_a_stop_makes_it_up():
    line = line_of("ab", "bc")
    store(line, train("1", "a 10:00", "b 10:10 10:30", "c 10:40"))
    assert [stands(line, "09:50"), stands(line, "10:04")] == [(0, 0, 0), (0, 0, 4)]
    run(line, "1", "a", "b", at("10:05").isoformat())
    assert stands(line, "10:20") == (1, 1, 0)
    send(line, "1", "b", "c", at("10:33"))
    assert [stands(line, "10:35"), stands(line, "10:50")] == [(2, 1, 3), (2, 1, 10)]


def test_a_train_that_turns_round_is_followed_back():
    line = line_of("ab")
    store(line, train("1", "a 10:00", "b 10:10 10:20", "a 10:30"))
    run(line, "1", "a", "b", at("10:00").isoformat())
    send(line, "1", "b", "a", at("10:20"))
    assert stands(line, "10:21") == (2, 1, 0)


def test_a_train_first_reported_on_the_way_has_the_rest_behind_it():
    line = line_of("ab", "bc")
    store(line, train("1", "a 10:00", "c 10:20"))
    send(line, "1", "b", "c", at("10:10"))
    assert stands(line, "10:11") == (2, 1, 0)


def test_an_announcement_of_a_movement_is_no_second_report():
    line = line_of("ab", system="coupled")
    store(line, train("1", "a 10:00", "b 10:10"))
    do(line, "a", "A", at("10:00"), section="ab", train="1")
    while due := [
        step
        for step in steps_due(line.layout, snapshot_of(line).state, "ab")
        if step.turn is Turn.DUE
    ]:
        do(line, due[0].post, due[0].op, at("10:00"), section="ab", train="1", **due[0].fields)
    (one,) = progress(line, at("10:30"))
    assert [line.entries.get(seq=report.seq).op for report in one.reports] == [
        "train_enters",
        "train_arrives",
    ]


def test_yesterdays_run_is_not_todays():
    line = line_of("ab")
    store(line, train("1", "a 10:00", "b 10:10"))
    run(line, "1", "a", "b", at("10:00", DAY - timedelta(days=1)).isoformat())
    assert stands(line, "09:00") == (0, 0, 0)


def test_a_clock_set_back_starts_the_day_afresh():
    line = line_of("ab")
    store(line, train("1", "a 10:00", "b 10:10"))
    run(line, "1", "a", "b", at("10:00").isoformat())
    assert graph_of(line, DAY, at("09:00")).trains == 1
    line.rewound_at = line.seq
    assert stands(line, "09:00") == (0, 0, 0)
    assert graph_of(line, DAY, at("09:00")).trains == 0
    assert graph_of(line, DAY, at("09:00", DAY - timedelta(days=1))).trains == 1


def test_the_graph_follows_the_timetable():
    line = line_of("ab")
    assert graph_of(line, DAY, at("09:00")).html == ""
    for number in ("71", "72"):
        store(line, train(number, "a 10:00", "b 10:10"))
        html = graph_of(line, DAY, at("09:00")).html
        assert (html.count('class="planned"'), f">{number}<" in html) == (1, True)


def test_a_line_without_a_timetable_costs_one_query(django_assert_num_queries):
    line = line_of("ab")
    with django_assert_num_queries(1):
        assert progress(line, at("10:00")) == []
