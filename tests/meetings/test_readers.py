import random
import tracemalloc

import pytest

from blockbook.timetables.readers import planners
from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Malformed
from tests.meetings.layouts import (
    ONE_LINE,
    OWNER,
    call_row,
    fpl,
    reading,
    sheets,
    survey,
    table,
    train_rows,
    workbook,
    xpln,
)

MB = 2**20


def calls(run):
    return [(s.station.name, format_time(s.arrival), format_time(s.departure)) for s in run.stops]


def stretches(found):
    return [(s.start.name, s.end.name, s.km, s.tracks) for s in found.network.stretches]


def test_a_workbook_gives_its_layout_and_trains_but_not_its_owners():
    found = reading(xpln())
    assert [run.number for run in found.runs] == ["10", "11", "12", "13", "14", "15"]
    first = found.runs[0]
    assert (first.name, first.remark, first.stops[0].track) == ("P 10", "Mail", "1")
    assert calls(first)[:2] == [("Alder", "07:00", "07:02"), ("Birch", "07:05", "07:05")]
    assert [stop.stops for stop in first.stops] == [True, False, True, False, False, True]
    assert len(stretches(found)) == 8
    assert stretches(found)[-1] == ("Gorse", "Hazel (Ha)", 5, 1)
    assert OWNER not in repr(found)


def test_a_change_of_track_is_one_call_and_a_date_is_a_time():
    dated = '<table:table-cell o:date-value="1899-12-30T23:55:00"/>'
    rows = [
        *train_rows("7", ""),
        call_row("al", "PT23H40M0S", dated, "1", "Shunt."),
        call_row("Al", "PT23H50M0S", "PT23H56M0S", "3", "Wait."),
        call_row("Bi", "PT0H5M0S", ""),
    ]
    (run,) = reading(xpln(trains={}, more=rows)).runs
    assert calls(run) == [("Alder", "23:40", "23:56"), ("Birch", "24:05", "24:05")]
    assert (run.stops[0].track, run.stops[0].remark) == ("1→3", "Shunt. Wait.")


def test_all_of_a_workbooks_problems_are_given_with_their_cells():
    rows = [*train_rows("7", ""), call_row("Zz", "PT1H0M0S", ""), call_row("Al", "soon", "")]
    with pytest.raises(Malformed, match=r"cell C3: “Zz” is not a station.*cell E4: “soon”"):
        reading(xpln(trains={}, more=rows))


def test_an_ordinary_workbook_is_left_to_the_other_readers():
    ordinary = workbook([table("Trains", [["a"]]), table("Routes", [["b"]])])
    assert planners.read(unpacked([("a.ods", ordinary)])) is None


def test_a_planners_file_is_not_mixed_with_others():
    with pytest.raises(Malformed, match="by itself"):
        planners.read(unpacked([("a.csv", b"a,b"), ("a.fpl", ONE_LINE)]))


@pytest.mark.parametrize("short_of_a_chunk", range(60, 160, 9))
def test_a_sheet_is_found_across_the_edge_of_a_chunk(short_of_a_chunk):
    assert len(reading(workbook([" " * (MB - short_of_a_chunk), *sheets()])).runs) == 6


def test_one_line_has_trains_with_and_against_the_kilometres():
    found = reading(ONE_LINE, "valley.fpl")
    up, down = found.runs
    assert stretches(found) == [("A", "B", 2.5, 2), ("B", "C", 5.5, 1)]
    assert calls(up) == [("A", "23:50", "23:50"), ("C", "24:10", "24:10")]
    assert (up.number, up.remark, up.weekdays, up.stops[0].track) == ("UP 1", "Mail", {6, 7}, "2")
    assert [(s.station.name, s.stops) for s in down.stops] == [("C", 1), ("B", 0), ("A", 1)]
    assert down.weekdays is None


def test_a_network_orders_each_route_by_its_own_kilometres():
    stations = (
        '<sta name="C" fpl-id="3" km="1:30"/><sta name="A" fpl-id="1" km="0:0" tr="0:2"/>'
        '<sta name="B" fpl-id="2" km="0:10.0;1:22.0" tr="0:1;1:2"/><sta name="Shed" fpl-id="4"/>'
    )
    train = '<tr name="1"><t fpl-id="3" d="08:00"/><t fpl-id="1" a="08:30"/></tr>'
    found = reading(fpl(stations, train), "no suffix")
    assert sorted(stretches(found)) == [("A", "B", 10, 2), ("B", "C", 8, 2)]
    assert [name for name, *_times in calls(found.runs[0])] == ["C", "A"]


def with_trains(*body):
    return workbook(['<table:table table:name="Trains">', *body, "</table:table>", *sheets()[1:]])


REFUSED = {
    "document type": lambda: b'<!DOCTYPE a [<!ENTITY b "c">]>' + ONE_LINE,
    "undefined entity": lambda: with_trains("&b;"),
    "too deeply": lambda: fpl("<a>" * 100_000, ""),
    "of over 65536": lambda: fpl("<a " + " ".join(f'a{n}=""' for n in range(50_000)) + "/>", ""),
    "text or a tag": lambda: fpl("<!--" + "<a " * 200_000 + "-->", ""),
    "kinds of XML": lambda: fpl("".join(f"<a{n}/>" for n in range(50_000)), ""),
    "XML tags": lambda: with_trains(b"<a/>" * 1_000_001),
    "2000 stations": lambda: fpl("<sta/>" * 2001, ""),
    "2000 trains": lambda: fpl("", "<ti/>" * 2001),
    "50000 rows": lambda: with_trains(
        '<table:table-row table:number-rows-repeated="999999999">'
        '<table:table-cell table:number-columns-repeated="999999999">a</table:table-cell>'
        "</table:table-row>"
    ),
    "at most 20 MB": lambda: with_trains(*[b" " * MB] * 21),
    "no sheet Routes": lambda: workbook(sheets()[:-1]),
    "not a file of jTrainGraph": lambda: b"<html/>",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_past_a_limit_is_refused_in_little_memory(cause):
    raw = REFUSED[cause]()
    tracemalloc.start()
    try:
        with pytest.raises(Malformed, match=cause):
            reading(raw, "a.ods" if raw.startswith(b"PK") else "a.fpl")
        assert tracemalloc.get_traced_memory()[1] < 50 * MB
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_undo_sheets_are_skipped_up_to_the_limit():
    undo = table("XPLNSTACK1", train_rows("9", "Al 1:00") * 500).encode()
    assert len(reading(workbook([undo] * (115 * MB // len(undo)) + sheets())).runs) == 6
    with pytest.raises(Malformed, match="at most 150 MB"):
        reading(workbook([undo] * (151 * MB // len(undo) + 1) + sheets()))


ODD = [
    "",
    "0",
    "-1",
    "1e308",
    "nan",
    "٣",
    "²",
    "9" * 5000,
    "Al",
    "A",
    "0:1;1:",
    "&#10;",
    "traindef",
]


def damaged(text, chance):
    """Most changes are to a value, since a broken tag never gets past the parser."""
    for _change in range(chance.randint(1, 4)):
        mark = chance.choice(['"', '"', "text:p>", "text:p>", ""])
        if mark and (parts := text.split(mark))[2:]:
            odd = chance.choice(ODD) + ("" if mark == '"' else "</")
            parts[chance.randrange(1, len(parts) - 1, 2)] = odd
            text = mark.join(parts)
        elif chance.random() < 0.3:
            at = chance.randrange(len(text))
            text = text[:at] + text[at + chance.randint(1, 60) :]
    return text


@pytest.mark.parametrize("kind", ["ods", "fpl"])
def test_a_damaged_file_gives_a_line_or_a_cause(kind):
    chance, outcomes = random.Random(15), set()
    for _round in range(150):
        if kind == "fpl":
            raw = damaged(ONE_LINE.decode(), chance).encode()
        else:
            raw = bytearray(workbook([damaged("".join(sheets()), chance)]))
            if chance.random() < 0.2:
                raw[chance.randrange(len(raw))] = chance.randrange(256)
        try:
            outcomes.add(bool(survey(bytes(raw), f"a.{kind}").line().description))
        except Malformed as error:
            outcomes.add(not error.cause)
    assert outcomes == {True, False}
