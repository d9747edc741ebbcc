"""Files that are easily misread: the samples, and others of the same kinds."""

import re
import tomllib
from datetime import date, time
from io import BytesIO
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from blockbook.timetables.importer import draft
from blockbook.timetables.line_proposals import propose
from blockbook.timetables.presenters import reading_on
from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.readers.formats import read
from blockbook.timetables.readers.parsed_trains import Problems
from blockbook.timetables.readers.service_days import NoService
from interlock import Malformed, read_layout
from tests.timetables import sheets
from tests.timetables.sheets import ods, ods_cell, ods_row, xlsx, zipped
from tests.timetables.test_gtfs import FEED

SAMPLES = Path(__file__).parent / "samples"
VALE = read_layout({"id": "vale"} | tomllib.loads((SAMPLES / "vale.toml").read_text()))
SATURDAY = date(2027, 5, 1)
T101, T103 = "101 a10:00 b10:10 c10:20", "103 a12:00 b12:10 c12:20"
T102, T104 = "102 c11:00 b11:10 a11:20", "104 c13:00 b13:10 a13:20"
W101, W103 = "101 a10:00 b10:10-10:12 c10:20", "103 a12:00 b12:10-12:12 c12:20"
TWO, FOUR = [T101, T103], [T101, T102, T103, T104]
BODY = "Alder,10:00,12:00\nBirch,10:10,12:10\nCedar,10:20,12:20"
UP = "Cedar,11:00,13:00\nBirch,11:10,13:10\nAlder,11:20,13:20"


def imported(content, day=SATURDAY):
    if isinstance(content, str) and re.fullmatch(r"[a-z\d-]+\.[a-z]+", content):
        return draft(VALE, [(content, (SAMPLES / content).read_bytes())], day)
    return draft(VALE, [("file", content.encode() if isinstance(content, str) else content)], day)


def trains(found):
    """Writes a pass in brackets, and a track after a slash."""

    def call(at):
        times = (reading_on(VALE, found.day, moment) for moment in (at.arrives, at.leaves))
        text = at.post[0] + "-".join(dict.fromkeys(times)) + (at.track and f"/{at.track}")
        return text if at.stops else f"({text})"

    return [" ".join([train.number, *map(call, train.calls)]) for train in found.trains]


def saved(book):
    book.save(content := BytesIO())
    return content.getvalue()


def workbook(text):
    book = Workbook()
    for row in text.splitlines():
        book.active.append(row.split(","))
    return book


def short(value):
    return value[:30] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("stations-in-the-middle.csv", FOUR),
        ("two-tables-side-by-side.csv", FOUR),
        ("down-then-up.csv", FOUR),
        ("two-tables-bare-times.csv", FOUR),
        ("engine-row.csv", TWO),
        ("footnote-on-number.csv", TWO),
        ("trains-down.csv", TWO),
        ("an-ab-after-name.csv", [W101, W103]),
        ("arr-dep-columns-merged.xlsx", [W101, W103]),
        ("german-headings.csv", [W101, "102 c11:00 b11:10-11:12 a11:20"]),
        ("footnote-x.csv", ["101 a10:00 b10:15 c10:20", T103]),
        ("half-minute.csv", ["1A01 a10:00 b10:10:30 c10:20", "1A03 a12:00 (b12:10) c12:20"]),
        ("pass-column.csv", ["101 a10:00 (b10:03) c10:20"]),
        ("zero-for-blank.csv", ["101 a14:00 b14:10-14:12 c14:20"]),
        ("running-time-column.csv", ["101 a10:00 b10:10 c10:22", "103 a12:00 b12:10 c12:22"]),
        ("stop-shown-as-passing.csv", [T101, "103 a10:30 c10:50", T102]),
        (
            "am-pm-row.csv",
            ["101 a10:30 b10:40 c10:50", "103 a14:15 b14:25 c14:35", "105 a16:00 b16:10 c16:20"],
        ),
        ("translated-names.zip", [W101]),
        ("Train,Stop,Arr,Dep\n1,Alder,,9:00\n1,Birch,pass,9:10", ["1 a09:00 (b09:10)"]),
        (
            "Train,Stop,Time\n101,Alder,10:00\n101,Birch,10:10\n101,Cedar,10:20\n103,Alder\n103,Birch",
            [T101],
        ),
        (f",101,103\n{BODY}\n\nPost,Who,Start,End\nAlder,Ann,8:00,16:00\nCedar,Bo,9:00,17:00", TWO),
        ("three-day-train-elsewhere.zip", [W101]),
        (f"Down,101,103\n{BODY}\nUp,102,104\n{UP}", FOUR),
        (f",101,103\n{BODY}\n,102,104\n{UP}".replace(":", ""), FOUR),
        (f"To Cedar,101,103\n{BODY}\nTo Alder,102,104\n{UP}", FOUR),
        (f"Class,1,2\nStation,101,103\n{BODY}", TWO),
        (f",1,2\n,101,103\n{BODY}", TWO),
        (f"Train,IC,L\n,101,103\n{BODY}", TWO),
        (f"Train,101,103\nHauled by,4141,5526\n{BODY}", TWO),
        (f"Service,101 (a),103†\nFrom,Alder,Alder\nTo,Cedar,Birch\n{BODY}", TWO),
        (f"Station,101,103\n{BODY}\nForms,102,104\n\nStation,102,104\n{UP}", FOUR),
        (
            "Train,To,Alder,Birch,Cedar\n101,Cedar,10:00,10:10,10:20\n102,Alder,11:20,11:10,11:00",
            [T101, T102],
        ),
        ("Alder,Birch,Cedar,Train\n10:00,10:10,10:20,101\n12:00,12:10,12:20,103", TWO),
        ("Train,Alder,Birch,,Cedar\n,dep,arr,dep,arr\n101,10:00,10:10,10:12,10:20", [W101]),
        ("101,Station\n10:00,Alder\n10:10,Birch\n10:20,Cedar", [T101]),
        (
            "101,,,102\n10:00,Alder,Cedar,11:00\n10:10,Birch,Birch,11:10\n10:20,Cedar,Alder,11:20",
            [T101, T102],
        ),
        ("Station,Code,101\nAlder,ALD,10:00\nBirch,BIR,10:10\nCedar,CED,10:20", [T101]),
        ("Station,Strecke,101\nAlder,0.00,10.00\nBirch,5.10,10.10\nCedar,10.20,10.20", [T101]),
        ("Station,,101\nAlder,0,10:00\nBirch,5.2,10:10\nCedar,10.75,10:20", [T101]),
        ("Station,Allow,101\nAlder,,10:00\nBirch,0:10,10:10\nCedar,0:10,10:20", [T101]),
        ("Station,101 arr,101 dep\nAlder,,10:00\nBirch,10:10,10:12\nCedar,10:20,", [W101]),
        ("Station,101\nAlder,10.00*\nBirch,(10:10)\nCedar,10 20", ["101 a10:00 (b10:10) c10:20"]),
        ("Station,101\nAlder,10:00\nBirch,10:10p\nCedar,10:20", ["101 a10:00 (b10:10) c10:20"]),
        ("Station,,1\nAlder,d,9:00\nBirch,pass,9:10\nCedar,a,9:20", ["1 a09:00 (b09:10) c09:20"]),
        (
            ",,101\nAlder,dep,10:00\nBirch,arr,10:10\n,platform,2a\n,dep,10:12\nCedar,arr,10:20",
            ["101 a10:00 b10:10-10:12/2a c10:20"],
        ),
        (",101,Pl\nAlder,10:00,1\nBirch,10:10,\nCedar,10:20,3", ["101 a10:00/1 b10:10 c10:20/3"]),
        (",Track,1\nAlder,1,10:00\nBirch,,10:10\nCedar,3,10:20", ["1 a10:00/1 b10:10 c10:20/3"]),
        (",1\n,a.m.\nAlder,11.50\nBirch,12.30\nCedar,1.05", ["1 a11:50 b12:30 c13:05"]),
        (",1\n,p.m.\nAlder,11.50\nBirch,12.00\nCedar,12.10", ["1 a23:50 b24:00 c24:10"]),
        (",1\nAlder,2.15 pm\nBirch,2.25\nCedar,2.35", ["1 a14:15 b14:25 c14:35"]),
        (",1\nAlder,2:15p\nBirch,2:25p\nCedar,2:35p", ["1 a14:15 b14:25 c14:35"]),
        (",1\nAlder,14:00\nBirch,0:00\nCedar,14:20", ["1 a14:00 c14:20"]),
        (",1\nAlder,23:40\nBirch,23:50\nCedar,0:00", ["1 a23:40 b23:50 c24:00"]),
        (",1\nAlder,0:00\nBirch,0:10\nCedar,0:20", ["1 a00:00 b00:10 c00:20"]),
        (",1,3\nAlder,9:00,0\nBirch,0,0\nCedar,9:20,0", ["1 a09:00 c09:20"]),
        ("Train,Where,Time\n101,Alder,10:00\n101,Birch,10:10\n101,Cedar,10:20", [T101]),
        (
            "Train,Stop,Time,,Train,Stop,Time\n101,Alder,10:00,,102,Cedar,11:00\n"
            "101,Birch,10:10,,102,Birch,11:10\n101,Cedar,10:20,,102,Alder,11:20",
            [T101, T102],
        ),
        (
            f"Train,Stop,Time\n101,Alder,10:00\n,Birch,10:10\n,Cedar,10:20\n\n,102,104\n{UP}",
            [T101, T102, T104],
        ),
        (f",101,103\n{BODY}\n\nTrain,Cedar,Birch,Alder\n102,11:00,11:10,11:20", [T101, T102, T103]),
    ],
    ids=short,
)
def test_it_is_read_without_a_warning(content, expected):
    found = imported(content)
    assert (trains(found), found.unmatched, found.warnings) == (expected, [], [])


@pytest.mark.parametrize(
    ("content", "train", "warning"),
    [
        ("twelve-hour.csv", "103 a02:15 b02:25 c02:35", "Train 103 at 02:15 looks as if"),
        (",1\nAlder,12.50\nCedar,1.10", "1 a12:50 c13:10", "12-hour clock"),
        (",1\nAlder,2.15\nCedar,2.35", "1 a02:15 c02:35", "12-hour clock"),
        (",1,3,5\nAlder,12:00,2:00,16:00\nCedar,12:20,2:20,16:20", "3 a02:00 c02:20", "12-hour"),
        (",1,3\nAlder,1:00 pm,3:00\nCedar,1:20,3:20", "1 a13:00 c13:20", "Train 3 at 03:00"),
        (",1\nAlder,12:00\nCedar,21:20", "1 a12:00 c21:20", "takes 560 minutes"),
        (f",101,103\n{BODY}\nAll times are p.m.", T101, "“All times are p.m.” may limit"),
        (f",101,103*\n{BODY}\n\n* Sundays only", T101, "“* Sundays only” may limit"),
        (f",101,103 (Sun)\n{BODY}", T101, "“103 (Sun)” may limit"),
        (f",101,103\nNotes,,SX\n{BODY}", T101, "“SX” may limit"),
        (f",101,103\n,,CANCELLED\n{BODY}", T101, "“CANCELLED” may limit"),
        (f",101,103\nDate,1 May,2 May\n{BODY}", T101, "Dates such as “1 May”"),
        ("night-train-after-1930.csv", "104 c24:05 b24:15 a24:25", "run after midnight"),
        (",1,3\nAlder,23:00,3:30\nCedar,23:20,3:50", "3 a03:30 c03:50", "write 27:30"),
        ("crew-sheet.xlsx", "103 a23:50 b24:00-24:02 c24:10", "Crew, so it is passed over"),
        ("bad-row-on-another-line.zip", W101, "stop_times.txt: Row 6"),
        (f"Sundays\n,101,103\n{BODY}", T101, "“Sundays” is taken for a title"),
        ("stop-id-twice.zip", W101, "the id B to both Birch and Damson"),
        (f",101,103\nPulled by,4141,5526\n{BODY}", T101, "and not “4141”"),
        ("Train,Stop,Inn,Dep\n1,Alder,,9:00\n1,Cedar,9:18,9:20", "1 a09:00 c09:20", "“Inn” is not"),
    ],
    ids=short,
)
def test_it_is_read_with_one_warning(content, train, warning):
    found = imported(content)
    assert train in trains(found)
    assert [warning in str(one) for one in found.warnings] == [True]


@pytest.mark.parametrize("day", [date(2027, 3, 28), date(2027, 10, 31)])
def test_a_train_in_the_clock_change(day):
    found = imported("clock-change.csv", day)
    assert ["clock change" in str(warning) for warning in found.warnings] == [True]
    times = [call.arrives for call in found.trains[0].calls]
    assert times == sorted(times)
    assert imported("trains-down.csv", day).warnings == imported("clock-change.csv").warnings == []


@pytest.mark.parametrize(
    ("content", "places"),
    [
        ("crew-sheet.xlsx", ["Crew!B2", "Crew!C2", "Crew!B3"]),
        ("zero-for-blank.csv", ["zero-for-blank.csv!C2", "zero-for-blank.csv!D4"]),
        (f"Printed,9:30\n,101,103\n{BODY}\n\nLunch,12:30", ["file!B1", "file!B7"]),
        ("Train,Alder,Cedar,Duration\n1,9:00,9:20,0:20", ["file!D2"]),
        (
            "Station,1,,Who,Starts\nAlder,9:00,,Ann,8:30\nCedar,9:20,,Bo,8:45",
            ["file!E2", "file!E3"],
        ),
        ("two-tables-bare-times.csv", []),
    ],
    ids=short,
)
def test_unused_times_are_listed(content, places):
    assert [cell.place for cell in imported(content).unused] == places


@pytest.mark.parametrize(
    ("content", "causes"),
    [
        (
            ",101,,105\nDays,Sat,Sat,Holidays\nAlder,8.1,9:00,10:00\nCedar,8:20,9:20,10:61",
            [
                "C: The train's number is",
                "“Holidays” is not a day",
                "“8.1” could",
                "“10:61” is not",
            ],
        ),
        (
            "Tog;Sted;Inn;Ut\n101;Alder;;10:00\n101;Birch;10:10;10:12\n101;Cedar;10:20;",
            ["not known: “Tog”, “Sted”, “Inn”, “Ut”"],
        ),
        ("Tog,Station,Arr,Dep\n7,Alder,,9:00\n7,Cedar,9:20,", ["not known: “Tog”."]),
        ("Train,Station,Inn,Ut\n71,Alder,,9:00\n,Cedar,9:20,", ["not known: “Inn”, “Ut”."]),
        (
            "Train,From,To,Dep\n1,Alder,Cedar,9:00\n2,Cedar,Alder,9:30",
            ["No trains were found", "“9:00”, in file!D2"],
        ),
        (BODY, ["column B: The train's number is missing", "column C: The train's number"]),
        (f"Station,101,103\n,di,di\n{BODY}", ["“di” means different days"] * 2),
        ("Train,Stop,Time,Stops\n1,Alder,9:00,maybe\n1,Cedar,9:20,", ["“maybe” does not say"]),
        (xlsx([["", 1], ["Alder", "9:00"], ["Cedar", "=B2+1/72"]]), ["B: This formula has no"]),
    ],
    ids=short,
)
def test_all_problems_are_given_at_once(content, causes):
    with pytest.raises(Problems) as refused:
        imported(content)
    for cause, expected in zip(refused.value.causes, causes, strict=True):
        assert expected in str(cause)


def test_the_problems_of_all_files_are_given_at_once():
    files = [("a.csv", b",1\nAlder,8.1\nCedar,8:20"), ("b.xls", b"\xd0\xcf\x11\xe0")]
    with pytest.raises(Problems, match=r"b\.xls: This is an old.* a\.csv: Row 2"):
        draft(VALE, files, SATURDAY)


@pytest.mark.parametrize(
    ("heading", "text", "days"),
    [
        ("Days", "Sat, Sun", "67"),
        ("", "Mo-Fr", "12345"),
        ("", "za zo", "67"),
        ("Days", "12345", "12345"),
        ("Days", "1-3-5--", "135"),
        ("Days", "1-5,7", "123457"),
        ("Runs", "daily", "1234567"),
        ("Days", "Fri–Mon", "1567"),
        ("Days", "Daily except Sundays", "123456"),
        ("Days", "SaSu", "67"),
        ("Dagen", "di", "2"),
        ("Jours", "di", "7"),
        ("Jours", "du lundi au vendredi", "12345"),
        ("Verkehrstage", "täglich außer Sa", "123457"),
    ],
)
def test_days_of_the_week(heading, text, days):
    content = f"Train;1\n{heading};{text}\nAlder;9:00\nCedar;9:20".encode()
    [run] = read(unpacked([("file", content)]), None).runs
    assert run.weekdays == set(map(int, days))


def test_a_day_without_trains_is_told_from_a_bad_file():
    sheet = f",101,103\n{BODY}\nDays,Sat,Sat Sun\n\n,102,104\n{UP}\nDays,Sat,Sat"
    assert trains(imported(sheet)) == FOUR
    assert trains(imported(sheet, date(2027, 5, 2))) == [T103]
    with pytest.raises(NoService, match="on 2027-05-03, which is a Monday"):
        imported(sheet, date(2027, 5, 3))
    with pytest.raises(NoService, match="no trains on 2027-05-08"):
        sheets.imported(zipped(FEED), date(2027, 5, 8))
    with pytest.raises(Malformed, match="match no post: Here, There") as refused:
        imported(",1\nDays,Sun\nHere,9:00\nThere,9:20")
    assert not isinstance(refused.value, NoService)


def test_a_feed_whose_trains_run_only_elsewhere_that_day():
    feed = FEED | {"stops.txt": FEED["stops.txt"] + "\n8,Far\n9,Away"}
    feed["stop_times.txt"] = re.sub(r"(?m)^(d,.*),\d,(\d)$", r"\1,8,\2", FEED["stop_times.txt"])
    with pytest.raises(NoService, match="no trains on this line on 2027-05-06"):
        sheets.imported(zipped(feed), date(2027, 5, 6))


def test_the_older_form_of_a_feeds_translations():
    feed = FEED | {"translations.txt": "trans_id,lang,translation\nHoeve,fr,Cense"}
    feed["stops.txt"] = FEED["stops.txt"].replace("Cense", "Hoeve")
    assert sheets.trains(sheets.imported(zipped(feed))) == {"101": sheets.TRAINS["101"]}


def test_a_feeds_bad_rows_on_the_line_are_all_refused():
    times = FEED["stop_times.txt"].replace("8:00:00,1", "8:0,1").replace("8:20:00,3", "soon,3")
    with pytest.raises(Problems, match=r"“8:0”.*“soon”"):
        sheets.imported(zipped(FEED | {"stop_times.txt": times}))


def test_the_optional_columns_of_calls():
    rows = [
        "Train,Name,Station,Arrival,Departure,Stops,Track,Remark,Train remark",
        "101,Night owl,Alder,,23:59:30,yes,1,Wait for 10:05,20 m² of glass",
        "101,Night owl,Birch,24:10,24:10,no,,,",
        "101,Night owl,Cedar,24:20:15,,yes,2a,,",
    ]
    found = imported(xlsx(row.split(",") for row in rows))
    assert trains(found) == ["101 a23:59:30/1 (b24:10) c24:20:15/2a"]
    [train] = found.trains
    assert (train.name, train.remark) == ("Night owl", "20 m² of glass")
    assert (train.calls[0].remark, found.warnings, found.unused) == ("Wait for 10:05", [], [])


def test_one_number_may_have_other_times_on_other_days():
    rows = "Train,Days,Stop,Time\n1,Sun,Alder,8:00\n1,,Cedar,8:20\n1,Sat,Alder,9:00\n1,,Cedar,9:20"
    assert trains(imported(rows)) == ["1 a09:00 c09:20"]


def test_hidden_cells_are_listed_and_do_not_run():
    book = workbook(f"Station,101,103\n{BODY}")
    book.active.column_dimensions["C"].hidden = True
    book.active.row_dimensions[3].hidden = True
    book.create_sheet("Old").sheet_state = "hidden"
    found = imported(saved(book))
    assert trains(found) == ["101 a10:00 c10:20"]
    assert {cell.place for cell in found.unused} == {
        f"Sheet!{at}" for at in ("C2", "B3", "C3", "C4")
    }
    assert ["hidden" in str(warning) for warning in found.warnings] == [True, True]
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:visibility="collapse"/>'
    rows = (map(ods_cell, row.split(",")) for row in f",101,103\n{BODY}".splitlines())
    assert trains(imported(ods(columns + "".join(ods_row("".join(r)) for r in rows)))) == [T101]


def test_merged_days_and_a_footnote_in_superscript():
    book = workbook(f"Station,101,103\nDays,Sun\n{BODY}")
    book.active.merge_cells("B2:C2")
    book.active["B1"] = CellRichText("101", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    assert trains(imported(saved(book), date(2027, 5, 2))) == TWO
    with pytest.raises(NoService):
        imported(saved(book))


def test_past_midnight_in_a_1904_workbook():
    book = workbook("Station,1\nAlder\nCedar")
    book.epoch = CALENDAR_MAC_1904
    for at, minutes in (("B2", 5), ("B3", 25)):
        book.active[at], book.active[at].number_format = 1 + minutes / 1440, "hh:mm"
    assert trains(imported(saved(book))) == ["1 a24:05 c24:25"]
    book.active["B2"] = time(23, 55)
    assert trains(imported(saved(book))) == ["1 a23:55 c24:25"]


@pytest.mark.parametrize("name", ["crew-sheet.xlsx", "trains-down.csv", "german-headings.csv"])
def test_a_line_is_proposed_from_a_sheet(name):
    [proposal] = propose(name, (SAMPLES / name).read_bytes())
    assert (proposal.name, proposal.trains) == ("Alder – Cedar", 2)


def test_sheets_named_after_days_hold_for_those_days():
    book = Workbook()
    for title, number in ("Saturday", "101"), ("Sunday", "201"):
        sheet = book.create_sheet(title)
        for row in ["Train", number], ["Alder", "10:00"], ["Cedar", "10:20"]:
            sheet.append(row)
    book.save(content := BytesIO())
    assert [train.number for train in imported(content.getvalue()).trains] == ["101"]


def test_the_times_of_a_misspelt_station_are_listed_with_their_places():
    found = imported(f",101,103\n{BODY.replace('Birch', 'Brich')}")
    assert [cell.place for cell in found.unused] == ["file!B3", "file!C3"]
