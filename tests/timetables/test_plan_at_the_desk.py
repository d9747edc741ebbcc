"""Typed numbers, stops and passes, halts, and early trains."""

from dataclasses import replace

import pytest

from blockbook.journal.new_lines import open_line
from blockbook.supervision.graph_cache import graph_of
from blockbook.timetables.presenters import tables
from blockbook.timetables.progress import progress
from blockbook.timetables.train_numbers import TrainNumbers
from blockbook.training.simulated_trains import Trains
from tests.api.calls import Api, bearer
from tests.railway import INSTRUCTOR, new_person
from tests.supervision.lines import do, line_of, run, send
from tests.timetables.planning import DAY, at, pause_at, store, train
from tests.timetables.sheets import VALLEY
from tests.timetables.test_board import board, listed


@pytest.mark.parametrize(
    ("typed", "planned", "meant"),
    [
        ("101", ["IC 101", "1010"], "IC 101"),
        ("103", ["00103", "IC 103"], "00103"),
        ("00103", ["103"], "103"),
        ("P101", ["P 101", "IC 101"], "P 101"),
        ("SNT10", ["4711=Snt 10", "10"], "4711"),
        ("101", ["101", "0101"], "101"),
        ("101", ["IC 101", "P 101"], "101"),
        ("SNT 10", ["1=Snt 10", "2=Snt 10"], "SNT 10"),
        ("W 101", ["101"], "W 101"),
        ("2", ["101/2"], "2"),
        ("?", ["101"], "?"),
    ],
)
def test_a_typed_number_means_the_one_train_that_fits(typed, planned, meant):
    parts = (each.partition("=") for each in planned)
    trains = [
        replace(train(number, "a 10:00", "b 10:10"), name=name) for number, _is, name in parts
    ]
    assert TrainNumbers(trains).planned(typed, at("10:00")) == meant


def test_tomorrows_train_does_not_take_todays_number():
    tomorrow = train("101", "a 03:00", "b 03:10", day=DAY.replace(day=DAY.day + 1))
    numbers = TrainNumbers([train("IC 101", "a 10:00", "b 10:10"), tomorrow])
    assert numbers.planned("101", at("10:00")) == "IC 101"


def test_one_train_under_two_spellings_is_one_train_everywhere(db):
    line = line_of("ab", "bc")
    store(line, train("IC 101", "a 10:00", "c 10:20"))
    for post, op in (("a", "A"), ("b", "X")):
        do(line, post, op, at("09:58"), section="ab", train="IC101")
    assert progress(line, at("09:59"))[0].setback == "refused"
    run(line, "101", "a", "b", at("10:00").isoformat())
    [row] = board(line, "b", "10:10").rows
    assert (row.number, row.known_as, row.setback, row.is_here) == ("IC 101", "101", "", True)
    robots = Trains(line, at("10:10"))
    assert robots.ready("b", "bc") == "101"
    assert robots.planned_time("bc", "101", "b", "c") == at("10:20") - at("10:10")
    run(line, "IC 101", "b", "c", at("10:10").isoformat())
    assert listed(line, "c", "10:21") == []
    assert graph_of(line, DAY, at("10:21")).trains == 1
    assert Api(bearer()).client.get(f"/api/v1/lines/line/figures/?last={DAY}").json()["trains"] == 1
    assert line.entries.filter(train="101").exists()


def test_an_early_train_is_listed_when_it_is_expected(db):
    line = line_of("ab", "bc")
    others = [train(str(n), f"b 10:{n}", f"c 11:{n}") for n in range(20, 30)]
    store(line, train("1", "a 10:30", "b 10:40", "c 10:50"), *others)
    send(line, "1", "a", "b", at("10:00"))
    row = board(line, "b", "10:02").rows[0]
    assert (row.number, row.minutes_early, row.expected_time) == ("1", 30, "10:10")
    do(line, "b", "D", at("10:10"), section="ab", train="1", complete=True)
    assert board(line, "b", "10:15").rows[0].minutes_early == 25
    assert board(line, "b", "10:45").rows[-1].minutes_early == 0


def test_stops_passes_halts_and_remarks(db, client):
    first, second = VALLEY["sections"]
    halted = second | {"halts": [{"id": "h", "name": "Mill", "km": 7}]}
    line = open_line(VALLEY | {"kind": "training", "sections": [first, halted]}, INSTRUCTOR.actor)
    stops = train("1", "p1 10:00", "p2 10:10", "h 10:14", "p3 10:20")
    call = replace(stops.calls[1], track="2", remark="<Water>")
    stops = replace(stops, calls=(stops.calls[0], call, *stops.calls[2:]), name="Owl")
    passes = train("5", "p1 12:00", "p2 12:12", "p3 12:20")
    passes = replace(passes, calls=tuple(replace(c, stops=c.post != "p2") for c in passes.calls))
    trains = [stops, train("3", "p1 11:00", "p3 11:20"), passes]
    store(line, *trains, train("7", "p1 13:00", "p2 13:10", "h 13:14"))
    pause_at(line, "09:55")
    client.force_login(new_person("signaller", line, "signaller"))
    rows = client.get("/lines/valley/posts/p2/").text.split('<form class="next-train')[1:]
    for row, words in zip(
        rows,
        [
            ["Stops on its way", "Owl", "track 2", "&lt;Water&gt;"],
            ["Passes from", "≈11:10"],
            ["Passes from", ">12:12"],
            ["from Aval"],
        ],
        strict=True,
    ):
        assert all(word in row for word in words), row
    assert board(line, "p2", "09:55").rows[-1].destination.name == "Mill"
    [table] = tables(line.layout, DAY, trains)
    assert [row.name for row in table.rows] == ["Aval", "Pré-Fleuri", "Mill", "Cense"]
