from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from blockbook.demo.morning import open_demo_line
from blockbook.supervision import graph_points
from blockbook.supervision.graph import plot
from blockbook.supervision.graph_plan import as_planned
from blockbook.supervision.graph_points import DayPoints, Point, Trace, points_of
from interlock.model.clock import time_of_day
from interlock.model.layout import Halt
from tests.supervision.lines import do, line_of, run, send
from tests.timetables.planning import train

pytestmark = pytest.mark.django_db
DAY = date(2025, 3, 19)


def graph_of(line, day=DAY, **more):
    return plot(line.layout, points_of(line, day), **more)


def stories(graph):
    return [" ".join(f"{m.point.post} {m.time}" for m in path.marks) for path in graph.paths]


def test_a_run_is_drawn_to_scale():
    line = line_of("ab", "bc", kms={"a": 0, "b": 10, "c": 40})
    run(line, "7", "a", "b", "2025-03-19T10:00+01:00", 30)
    run(line, "7", "b", "c", "2025-03-19T11:00+01:00", 30)
    (path,) = graph_of(line).paths
    assert [mark.x for mark in path.marks] == [0, 25, 50, 75]
    a, b, _b, c = (mark.y for mark in path.marks)
    assert (c - b) / (b - a) == pytest.approx(3, rel=0.01)


def test_a_train_through_midnight_is_whole_on_both_days():
    line = line_of("ab")
    run(line, "7", "a", "b", "2025-03-19T23:55+01:00")
    run(line, "7", "a", "b", "2025-03-20T23:00+01:00")
    assert stories(graph := graph_of(line)) == ["a 23:55 b 00:05"]
    assert graph.paths[0].marks[0].x < graph.paths[0].marks[1].x
    assert stories(graph_of(line, date(2025, 3, 20))) == ["a 23:55 b 00:05", "a 23:00 b 23:10"]


def test_the_repeated_hour_is_drawn_twice():
    line = line_of("ab")
    run(line, "7", "a", "b", "2025-10-26T02:50+02:00", 20)
    graph = graph_of(line, date(2025, 10, 26))
    assert stories(graph) == ["a 02:50 CEST b 02:10 CET"]
    assert [round(mark.x) for mark in graph.paths[0].marks] == [42, 58]
    assert [r["zone"] for r in graph.sheet.rulings if r["time"] == "02:00"] == ["CEST", "CET"]
    later = datetime.fromisoformat("2025-10-26T03:00:05+01:00")
    assert time_of_day(later, line.layout.zone, seconds=True) == "03:00:05"


def test_a_train_that_is_reported_out_late_is_still_one_line():
    line, at = line_of("ab", "bc"), datetime.fromisoformat
    send(line, "7", "a", "b", at("2025-03-19T10:00+01:00"))
    send(line, "7", "b", "c", at("2025-03-19T10:10+01:00"))
    do(line, "b", "D", at("2025-03-19T10:11+01:00"), section="ab", train="7", complete=True)
    assert stories(graph_of(line)) == ["a 10:00 b 10:11 b 10:10"]


def test_a_branch_has_a_band_of_its_own():
    line = line_of("ab", "bc", "bx")
    run(line, "7", "a", "b", "2025-03-19T10:00+01:00")
    run(line, "7", "b", "x", "2025-03-19T10:12+01:00")
    main, branch = graph_of(line).paths
    assert main.marks[-1].y < branch.marks[0].y < branch.marks[1].y


def test_every_system_gives_one_point_a_movement():
    line = open_demo_line(timedelta(minutes=36))
    day = line.entries.filter(train="3010").first().day
    (points,) = [each.points for each in points_of(line, day).runs if each.train == "3010"]
    assert [point.entry.op for point in points] == [
        *("train_enters", "train_arrives", "C", "D", "C", "D"),
        *["train_passes"] * 4,
    ]


def test_places_that_the_line_no_longer_has_are_left_out():
    line = line_of("ab", "bc")
    run(line, "7", "a", "b", "2025-03-19T10:00+01:00")
    run(line, "7", "b", "c", "2025-03-19T10:12+01:00")
    shorter = line_of("bc", id="shorter").layout
    assert stories(plot(shorter, points_of(line, DAY))) == ["b 10:12 c 10:22"]


def test_a_planned_run_is_drawn_before_any_train_has_run():
    line, at = line_of("ab"), datetime.fromisoformat
    points = [Point(at("2025-03-19T09:00Z"), "ab", "a"), Point(at("2025-03-19T09:30Z"), "ab", "b")]
    assert graph_of(line) is None
    (path,) = graph_of(line, planned=[Trace("7", points)]).planned
    assert [mark.x for mark in path.marks] == [0, 25]


def test_a_day_with_too_many_points_keeps_its_last(monkeypatch):
    monkeypatch.setattr(graph_points, "MOST_POINTS", 2)
    line = line_of("ab")
    run(line, "7", "a", "b", "2025-03-19T10:00+01:00")
    assert not points_of(line, DAY).cut_short
    run(line, "8", "b", "a", "2025-03-19T11:00+01:00")
    traffic = points_of(line, DAY)
    assert ([each.train for each in traffic.runs], traffic.cut_short) == (["8"], True)


def with_halts(line, section, *halts):
    sections = dict(line.layout.sections)
    sections[section] = replace(sections[section], halts=halts)
    return replace(line.layout, sections=sections)


def plan_of(layout, *calls):
    return plot(layout, DayPoints([], []), planned=[as_planned(layout, train("7", *calls))])


def test_a_halt_keeps_its_times_also_in_a_section_that_is_described_backwards():
    halts = Halt("h", "H", after="c"), Halt("i", "I", 1, "c")
    layout = with_halts(line_of("ab", "cb"), "cb", *halts)
    graph = plan_of(layout, "a 10:00", "i 10:20 10:25", "h 10:40")
    assert [row.post.id for row in graph.sheet.posts] == [*"abihc"]
    (path,) = graph.planned
    told = " ".join(f"{mark.point.post} {mark.time}" for mark in path.marks)
    assert told == "a 10:00 b 10:10 b 10:10 i 10:20 i 10:25 h 10:40"


def test_a_leap_in_the_kilometres_at_a_junction_is_no_distance():
    kms = {"a": 80, "b": 90, "c": 100, "x": 5, "y": 10, "z": 15}
    layout = line_of("ab", "bc", "bx", "xy", "yz", kms=kms).layout
    b, x, y, _z = (row.y for row in plan_of(layout, "b 10:00", "z 10:30").sheet.posts[3:])
    assert x - b == pytest.approx(y - x, rel=0.01)


def test_a_train_round_a_ring_is_not_drawn_across_the_band():
    graph = plan_of(line_of("ab", "bc", "ca").layout, "c 10:00", "a 10:10", "b 10:20")
    assert ["".join(m.point.post for m in path.marks) for path in graph.planned] == ["ca", "ab"]
