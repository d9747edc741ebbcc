import re
from datetime import time, timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest

from blockbook.timetables.readers import limits
from interlock import Malformed
from tests.timetables.sheets import (
    CALLS,
    GRID,
    TRAINS,
    imported,
    ods,
    ods_cell,
    ods_row,
    trains,
    warnings,
    xlsx,
    zipped,
)

SAVED = {
    "clean": str,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "windows": lambda text: text.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
    "mixed": lambda text: b"\xc9t\xe9\n" + text.encode(),
    "wide digits": lambda text: text.replace("101", "１０１", 1),
    "titles": lambda text: f"Summer 2027\nPrinted,12:30\n\n{text}\nSubject to change\n",
    "blank rows": lambda text: text.replace("\n", "\n,,,\n"),
    "blank column": lambda text: re.sub("(?m)^(?=.)", ",", text),
    "points": lambda text: text.replace(":", "."),
    "dutch": lambda text: text.replace(":", "u").replace("Train,", "Trein,"),
    "french": lambda text: text.replace(":", "h").replace("Station", "Gare"),
    "bare": lambda text: text.replace(":", ""),
    "midnight": lambda text: text.replace("24:", "00:"),
    "capitals": lambda text: text.replace("é-", "e ").upper(),
    "ids": lambda text: text.replace("Aval", "P1"),
    "dashes": lambda text: text.replace(",\n", ",–\n"),
    "zipped": lambda text: zipped({"a/down.csv": text, "__MACOSX/a/._down.csv": "\0\0\5"}),
}


@pytest.mark.parametrize("sheet", [GRID, CALLS], ids=["grid", "calls"])
@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved_a_sheet_reads_the_same(sheet, way):
    found = imported(SAVED[way](sheet))
    assert (trains(found), found.unmatched, found.warnings) == (TRAINS, [], [])


@pytest.mark.parametrize(
    "sheet",
    [
        ",101\n,A1\n,D\np1,8:00\np2,8:10\n,8:12\np3,8:20",
        "Train,101\nDays,1-5\nAval v,8:00\nPré-Fleuri a,8:10\nPré-Fleuri v,8:12\nCense a,8:20",
        "km,Gare,101\n0.00,Aval,8:00\n5.10,Pré-Fleuri (arr.),8:10\n,dép.,8:12\n10.20,Cense,8:20",
        "Station,101\nCense,8:20\nPré-Fleuri,8:12\n,8:10\nAval,8:00",
        "Halte;Vertrek;Aankomst;Trein\nAval;8,00;;101\nPré-Fleuri;8,12;8,10;\nCense;;8,20;",
        "Train,Stop,Arr,Dep,Sequence\n101,p2,8:10,8:12,2\n101,p1,,8:00,1\n101,p3,8:20,,10",
    ],
)
def test_other_ways_to_lay_out_a_train(sheet):
    assert trains(imported(sheet)) == {"101": TRAINS["101"]}


@pytest.mark.parametrize("heading", ["Station", ""])
def test_the_other_direction_may_stand_below(heading):
    found = imported(f"{GRID}\n{heading},,102\nCense,,9:00\nAval,,9:20\n")
    assert trains(found) == TRAINS | {"102": "p3 09:00, p1 09:20"}


def test_spreadsheets_time_cells():
    late = timedelta(hours=24, minutes=5)
    book = xlsx([["Station", 101, 103], ["Aval", time(8), time(23, 50)], ["Cense", 8.25, late]])
    assert trains(imported(book)) == {"101": "p1 08:00, p3 08:25", "103": "p1 23:50, p3 24:05"}
    rows = [
        ods_cell() + ods_cell("103") + ods_cell(repeats=16000),
        ods_cell("Aval") + ods_cell("23:50"),
        ods_cell("Cense") + ods_cell("12:05 AM", more='office:time-value="PT24H05M00S"'),
    ]
    book = ods("".join(map(ods_row, rows)) + ods_row(ods_cell(repeats=16384), 1048570))
    assert trains(imported(book)) == {"103": "p1 23:50, p3 24:05"}


def test_a_letter_may_be_part_of_a_name():
    found = imported("Station,1\nAval,8:00\nPost A,8:05\nPost D,8:10\nCense,8:20")
    assert found.unmatched == ["Post A", "Post D"]


def test_words_below_the_times_are_passed_over_aloud():
    [warning] = warnings("Station,1\np1,8:00\np2,8:10\np3,soon")
    assert "row 4, “p3”, has no times" in warning


def test_what_matches_no_post_is_listed():
    found = imported("Station,1,3\nAval,8:00,9:00\nMoulin,8:05,9:05\nCense,8:20,")
    assert (list(trains(found)), found.unmatched, found.left_out) == (["1"], ["Moulin"], 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRID.replace("8:10", "8.1"), "Row 3, column C: “8.1” could be 8:01 or 8:10"),
        ("\n" + CALLS.replace("8:12", "8:61"), "Row 4, column D: “8:61” is not a time"),
        (GRID.replace("103", ""), "Row 1, column D: The train's number is missing"),
        (CALLS.replace("101,Cense", "101,"), "Row 4, column B: The station is missing"),
        (CALLS.replace("101,Cense", '101,"Cense'), "Row 4 has a quotation mark"),
        ("Station,1\np1,8:00\np2,soon\np3,8:20", "Row 3, column B: “soon” is not a time"),
        ("Station,1\nHere,8:00\nThere,8:10", "match no post: Here, There"),
        ("", "No trains were found"),
        (b"\x89PNG\r\n\0\0\0\rIHDR", "not a GTFS feed"),
        (b"PK\3\4 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
        ("\n" * 50_001, "more than 50000 rows"),
        (",1\nAval,8:00\nCense,8:20\n" * 201, "more than 200 tables"),
        (
            ("Aval,8:00," * 100 + "\n" + "Cense,8:20," * 100 + "\n") * 26,
            "tables stand side by side",
        ),
        ("," * 500_001, "more than 500000 cells"),
        (ods(ods_row(ods_cell("8:00", 10**9))), "more than 500000 cells"),
        (ods(ods_row(ods_cell("8:00", 1000), 10**9)), "more than 500000 cells"),
        (ods(ods_row(ods_cell("&a;")), '<!DOCTYPE d [<!ENTITY a "b">]>'), "not a GTFS feed"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, message):
    with pytest.raises(Malformed, match=re.escape(message)):
        imported(content)


def test_an_xlsx_may_declare_no_entities():
    book = ZipFile(BytesIO(xlsx(row.split(",") for row in GRID.splitlines())))
    parts = {name: book.read(name) for name in book.namelist()}
    assert trains(imported(zipped(parts))) == TRAINS
    sheet = "xl/worksheets/sheet1.xml"
    with pytest.raises(Malformed, match="not a GTFS feed"):
        imported(zipped(parts | {sheet: b'<!DOCTYPE d [<!ENTITY a "b">]>' + parts[sheet]}))


@pytest.mark.parametrize(
    ("limit", "name"), [("FEED_UNPACKED", "stop_times.txt"), ("SHEETS_UNPACKED", "content.xml")]
)
def test_a_small_zip_of_something_large_is_refused(monkeypatch, limit, name):
    monkeypatch.setattr(limits, limit, limits.MB)
    with pytest.raises(Malformed, match="Unpacked, this may be at most 1 MB"):
        imported(zipped({name: " " * (limits.MB + 1)}))


@pytest.mark.parametrize(
    ("calls", "expected"),
    [
        ("p1 8:00 p2 8:10 / p1 8:05 p2 8:15", "in the block Aval – Pré-Fleuri together at 08:05"),
        ("p1 8:00 p2 8:10 / p1 8:10 p2 8:20", ""),
        ("p1 8:00 p2 8:10 / p2 8:05 p1 8:15", ""),
        ("p1 8:00 p3 8:20 / p3 8:15 p2 8:25", "meet on the single track Pré-Fleuri – Cense"),
        ("p1 8:00 p3 8:20 / p3 8:00 p2 8:10", ""),
        ("p1 8:00 p2 7:10 p3 8:20", "runs back in time at Pré-Fleuri: 07:10 follows 08:00"),
        ("p1 8:00 p2 8:10 / p3 8:20", "Train 2 has only one call"),
        ("p1 8:00 p3 8:20 p2 8:30", "turns back at Cense"),
        ("p1 5:00 p2 5:10 / p1 6:00 p2 6:10 / p1 7:00 p2 8:10", "takes 70 minutes"),
        (
            "p2 5:00 p3 5:10 / p2 6:00 p3 6:10 / p2 7:00 p3 7:10 / p1 8:20 p2 8:30 / "
            "p1 8:00 p2 8:10 Moulin 8:15 p3 8:40",
            "Train 5 may carry the last stops of train 4",
        ),
    ],
)
def test_warnings(calls, expected):
    rows = [
        f"{number},{station},{time}"
        for number, train in enumerate(calls.split("/"), 1)
        for station, time in re.findall(r"(\S+) (\S+)", train)
    ]
    found = warnings("\n".join(["Train,Station,Time", *rows]))
    assert [expected in warning for warning in found] == ([True] if expected else [])


def test_two_trains_with_one_number_are_told_apart():
    found = imported("Station,1,1,1\nAval,8:00,8:00,9:00\nCense,8:20,8:20,9:20")
    assert list(trains(found)) == ["1", "1/2"]
