from datetime import date, timedelta

import pytest

from blockbook.inquiry import figures as working_out
from blockbook.inquiry.figures import figures
from blockbook.inquiry.period import BadPeriod, Period
from tests.api.calls import Api, bearer, problem
from tests.inquiry.trains import at, run
from tests.railway import new_line

DAY = Period(date(2025, 3, 19), date(2025, 3, 19))
MINUTE, SECOND = timedelta(minutes=1), timedelta(seconds=1)


def test_running_and_answering_times(line):
    run(line, "1", "2025-03-19T08:00+01:00", 6)
    run(line, "2", "2025-03-19T09:00+01:00", 7, "p2", "p1", answer=40)
    run(line, "1", "2025-03-19T19:00+01:00", 20)
    run(line, "3", "2025-03-20T08:00+01:00", 50)
    found = figures(line, DAY)
    (section,) = found.sections
    assert found.trains == section.trains == 3
    running, answering = section.running, section.answering
    assert (running.shortest, running.median, running.longest) == (
        6 * MINUTE,
        7 * MINUTE,
        20 * MINUTE,
    )
    assert running.longest_seq == 17
    assert (answering.count, answering.median, answering.longest) == (9, 5 * SECOND, 40 * SECOND)
    assert figures(line, DAY, "p2").answering.longest == 10 * SECOND


def test_a_train_over_midnight_counts_once_and_its_run_on_the_day_it_ends(line):
    run(line, "1", "2025-03-18T23:55+01:00", 9)
    before = figures(line, Period(date(2025, 3, 18), date(2025, 3, 18)))
    after = figures(line, DAY)
    assert (before.trains, before.sections[0].running) == (1, None)
    assert (after.trains, after.sections[0].running.median) == (0, 9 * MINUTE)


def test_a_run_through_the_repeated_hour(line):
    run(line, "1", "2025-10-26T02:55+02:00", 9)
    day = date(2025, 10, 26)
    assert figures(line, Period(day, day)).sections[0].running.median == 9 * MINUTE


def test_instruments_time_the_train_and_not_its_announcements(db):
    line = new_line()
    steps = """p1 A, p2 B, p2 unblock, p1 open_block_signal, p1 train_enters, p1 close_block_signal,
        p1 block, p1 C, p2 Cz, p2 open_end_signal, p2 train_arrives, p2 close_end_signal,
        p2 trip_release, p2 block_control, p2 D, p1 Dz"""
    for minute, (post, op) in enumerate(map(str.split, steps.split(","))):
        more = {"complete": True} if op == "train_arrives" else {}
        entry = at(line, f"2025-03-19T08:{minute:02}+01:00", post, op, train="1", **more)
        assert not entry.record.refused
    running = figures(line, DAY).sections[0].running
    assert (running.count, running.median) == (1, 6 * MINUTE)


def test_each_request_for_unblocking_is_paired_with_the_next_posts_answer(db):
    line = new_line("ns-3")
    posts = line.layout.sections["s"].posts
    steps = [(0, posts[0], "ask_unblock"), (2, posts[1], "unblock")]
    for minute, post, op in steps:
        entry = at(line, f"2025-03-19T08:{minute:02}+01:00", post, op, towards=posts[-1])
        assert not entry.record.refused
    assert figures(line, DAY).answering.longest == 2 * MINUTE


def test_a_train_in_series_is_timed_from_end_to_end(db):
    line = new_line("ns-1")
    for minute, post in ((0, "a"), (3, "m"), (7, "n"), (12, "b")):
        for op, more in (
            ("clear_signal", {}),
            ("train_passes", {"train": "1", "complete": True}),
            ("replace_signal", {}),
            ("block", {}),
        ):
            entry = at(line, f"2025-03-19T08:{minute:02}+01:00", post, op, towards="b", **more)
            assert not entry.record.refused
    found = figures(line, DAY)
    running = found.sections[0].running
    assert (found.trains, running.count, running.median) == (1, 1, 12 * MINUTE)


def test_refusals_clocks_and_faults(line):
    for post in ("p1", "p2", "p2"):
        at(line, "2025-03-19T08:00+01:00", post, "B", train="1")
    at(line, "2025-03-19T08:01+01:00", "p1", "A", train="1")
    at(line, "2025-03-19T08:01+01:00", "p2", "B", train="1", time="08:04")
    at(line, "2025-03-19T09:00+01:00", "p1", "report_fault", part="bell")
    at(line, "2025-03-19T09:10+01:00", "p2", "report_fault", part="lamp")
    at(line, "2025-03-21T10:00+01:00", "p1", "repair", part="bell")
    found = figures(line, DAY)
    assert [(r.post, r.count, "409" in r.rule) for r in found.refusals] == [
        ("p2", 2, True),
        ("p1", 1, True),
    ]
    assert (found.clock_disagreements, found.faults, found.faults_open) == (1, 2, 1)
    assert found.repair.median == timedelta(days=2, hours=1)
    own = figures(line, DAY, "p1")
    assert (own.refused, own.clock_disagreements, own.faults) == (1, 0, 1)


def test_too_many_entries_are_refused_and_not_cut_off(line, monkeypatch):
    run(line, "1", "2025-03-19T08:00+01:00", 6)
    monkeypatch.setattr(working_out, "MOST_ENTRIES", 5)
    with pytest.raises(BadPeriod, match="more than 5 entries"):
        figures(line, DAY)


def test_the_route(line):
    run(line, "1", "2025-03-19T08:00+01:00", 6)
    api = Api(bearer())
    answer = api.get("/lines/line/figures/?last=2025-03-19").json()
    assert (answer["first"], answer["trains"], answer["repair"]) == ("2025-03-13", 1, None)
    assert answer["sections"][0]["running"]["median_seconds"] == 360
    for query, cause in {
        "first=2020-01-01&last=2025-01-01": "366 days",
        "first=2025-01-02&last=2025-01-01": "ends before",
        "first=0001-01-01&last=0001-01-01": "1900",
        "last=soon": "last",
    }.items():
        assert cause in str(problem(api.get(f"/lines/line/figures/?{query}"), 400))
