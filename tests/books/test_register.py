from dataclasses import replace
from io import BytesIO
from unittest.mock import patch

import pytest
from openpyxl import load_workbook

from blockbook.journal.line_changes import change_line
from interlock.systems import SYSTEMS
from interlock.systems.telephone import TELEPHONE
from tests.api.calls import Api, bearer, problem
from tests.books.trains import CLOSE, DAY, IN, OUT, REOPEN, THROUGH, passing, play
from tests.printing.files import pages, rows
from tests.railway import INSTRUCTOR, description, new_line, new_person
from tests.rules.bench import TRAIN_7
from tests.supervision.lines import line_of, run

pytestmark = pytest.mark.django_db
REGISTER = "/lines/line/books/register/"


def read(query=f"since={DAY}"):
    answer = Api(bearer()).get(f"{REGISTER}?{query}")
    assert answer.status_code == 200, answer.text
    return answer.json()["rows"]


def told(query=f"since={DAY}"):
    """Give each row as its train, direction, four times and remarks."""

    def words(row):
        stamps = (row["offered"], row["accepted"] or row["refused"], row["entered"], row["out"])
        times = (stamp["time"][11:16] if stamp else "-" for stamp in stamps)
        remarks = (remark["code"] for remark in row["remarks"])
        return " ".join([row["train"], f"{row['origin']}>{row['destination']}", *times, *remarks])

    return [words(row) for row in read(query)]


@pytest.fixture
def line():
    return new_line("telephone")


@pytest.fixture
def reader(client):
    client.force_login(new_person("reader", is_admin=True))
    return client


def test_each_offer_is_a_row_however_it_ended(line):
    play(line, "08:00", THROUGH, train="1")
    play(line, "09:00", "p2 A, p1 X", train="2")
    play(line, "09:10", "p2 A, p1 B, p1 withdraw_acceptance, p2 cancel, p1 cancel_ack", train="2")
    play(line, "10:00", f"{IN}, p1 renumber becomes=5", train="3")
    play(line, "10:10", OUT, train="5")
    play(line, "11:00", "p1 A, p2 B time=11:09", train="7")
    assert told() == [
        "1 p1>p2 08:00 08:01 08:02 08:04",
        "2 p2>p1 09:00 09:01 - - refused",
        "2 p2>p1 09:10 09:11 - - withdrawn cancelled",
        "5 p1>p2 10:00 10:01 10:02 10:10 renumbered",
        "7 p1>p2 11:00 11:09 - - offered late clock_discrepancy",
    ]


def test_with_instruments_the_recorded_movement_gives_the_time():
    play(new_line("coupled"), "08:00", ", ".join(TRAIN_7))
    assert told() == ["7 p1>p2 08:00 08:01 08:04 08:10"]


def test_a_failed_train_and_its_helper_come_back(line):
    play(line, "08:00", IN, train="1")
    play(line, "08:10", f"{CLOSE}, p1 admit train=HELP warned=true")
    play(line, "08:30", "p1 report_out train=1, p1 report_out train=HELP", complete=True)
    play(line, "08:40", REOPEN)
    assert told() == [
        "1 p1>p2 08:00 08:01 08:02 08:30 closed_track returned",
        "HELP p1>p2 - - 08:12 08:31 closed_track returned",
    ]


def test_the_wrong_line_is_remarked():
    line = new_line("telephone-double")
    play(line, "08:00", CLOSE, towards="p2")
    play(line, "08:10", "p1 A wrong_line=true, p2 B, p1 C", train="1")
    assert told() == ["1 p1>p2 08:10 08:11 08:12 - wrong_line under_way"]


def test_a_reset_is_remarked(line):
    play(line, "08:00", IN, train="1")
    play(line, "08:10", "p1 stop_traffic reason=other")
    play(line, "08:11", "p1 confirm_clear, p2 confirm_clear", empty=True)
    play(line, "08:20", "p1 resume_traffic reset=true text=Gone.")
    assert told() == ["1 p1>p2 08:00 08:01 08:02 - reset"]


def test_a_report_struck_out_weeks_later_is_struck_out_here(line, reader):
    out = play(line, "08:00", f"{IN}, p2 D complete=true", train="1")
    play(line, "2024-08-01T08:00", f"p2 correction entry={out.seq} untrue=true text=<i>No</i>")
    assert told() == ["1 p1>p2 08:00 08:01 08:02 08:04 retracted corrected"]
    page = reader.get(REGISTER, {"since": DAY}).text
    assert f'journal/{out.seq}/"><del>08:04</del>' in page
    assert "&lt;i&gt;No" in page
    sheet = load_workbook(BytesIO(reader.get(f"{REGISTER}?since={DAY}&format=xlsx").content)).active
    assert [cell.value for cell in sheet[2] if cell.font.strike] == ["08:04"]


@pytest.mark.parametrize("system", ["ns-1", "ns-2"])
def test_a_series_has_its_intermediate_posts(system, reader):
    play(new_line(system), "08:00", passing("a", "m", "n"), towards="b", train="1")
    assert told(f"since={DAY}&post=m") == ["1 a>b - - 08:01 - under_way"]
    assert [stamp["post"] for stamp in read()[0]["passed"]] == ["m", "n"]
    (sheet,) = reader.get(REGISTER, {"since": DAY}).context["sheets"]
    assert list(sheet.columns) == ["entered", "passed", "out"]
    assert "08:05 Post 1" in pages(reader.get(f"{REGISTER}?since={DAY}&format=pdf"))[0]


def test_system_three_has_its_trains_too():
    steps = f"a ask_unblock, m unblock, {passing('a')}"
    play(new_line("ns-3"), "08:00", steps, towards="b", train="1")
    assert told() == ["1 a>b - - 08:03 - under_way"]


def test_a_train_that_ends_in_a_series_is_not_in_the_register_of_the_posts_beyond():
    line = new_line("ns-2-split")
    play(line, "08:00", f"{passing('a')}, m train_ends complete=true", towards="b", train="1")
    assert told(f"since={DAY}&post=m") == ["1 a>m - - 08:01 08:04"]
    assert told(f"since={DAY}&post=b") == []


@pytest.mark.parametrize("out", ["2024-06-02", "2024-06-09"])
def test_a_train_over_midnight_appears_once_and_whole(line, out):
    play(line, "23:57", IN, train="1")
    play(line, f"{out}T00:05", OUT, train="1")
    assert told() == told(f"since={DAY}&until={out}") == ["1 p1>p2 23:57 23:58 23:59 00:05"]
    assert told(f"since={out}") == []
    (row,) = rows(Api(bearer()).get(f"{REGISTER}?since={DAY}&format=csv"))
    assert (row["Date"], row["Out"], row["Out: Date"]) == (DAY, "00:05", out)


def test_one_post_has_its_own_sections_and_all_posts_have_each_passage_once(reader):
    line = line_of("ab", "bc")
    run(line, "1", "a", "b", f"{DAY}T08:00+02:00")
    run(line, "1", "b", "c", f"{DAY}T08:12+02:00")
    run(line, "=2", "b", "a", "2024-06-02T08:00+02:00")
    period = f"since={DAY}&until=2024-06-02"
    assert [row["section"] for row in read(period)] == ["ab", "bc", "ab"]
    assert [row["section"] for row in read(f"{period}&post=c")] == ["bc"]
    assert len(pages(reader.get(f"{REGISTER}?{period}&format=pdf"))) == 2
    assert rows(reader.get(f"{REGISTER}?{period}&format=csv"))[2]["Train"] == "'=2"
    story = "/lines/line/journal/train/?train=%3D2&amp;date=2024-06-02"
    assert story in reader.get(f"{REGISTER}?{period}").text
    assert "08:10" in reader.get(story.replace("&amp;", "&")).text


def test_it_outlives_its_posts(line):
    play(line, "08:00", THROUGH, train="1")
    posts = [{"id": "p1", "name": "One"}, {"id": "p3", "name": "Three"}]
    sections = [{"id": "t", "system": "telephone", "posts": ["p1", "p3"]}]
    changed = description("telephone", id="line", kind="training", posts=posts, sections=sections)
    change_line(line, INSTRUCTOR, changed)
    assert told(f"since={DAY}&post=p2") == ["1 p1>p2 08:00 08:01 08:02 08:04"]


def test_a_system_without_letters_has_the_same_columns(line, reader):
    play(line, "08:00", THROUGH, train="1")

    def letters():
        (sheet,) = reader.get(REGISTER, {"since": DAY}).context["sheets"]
        return [letter for _heading, letter in sheet.columns.values()]

    assert letters() == ["A", "B/X", "C", "D"]
    steps = tuple(step.but(letter="") for step in TELEPHONE.steps)
    with patch.dict(SYSTEMS, telephone=replace(TELEPHONE, steps=steps)):
        assert letters() == [""] * 4


@pytest.mark.parametrize(
    "query",
    [
        "since=2024-06-02&until=2024-06-01",
        "since=2024-01-01&until=2024-04-02",
        "since=0001-01-01",
        "until=9999-12-31",
        "since=soon",
        "post=nowhere",
    ],
)
def test_a_bad_selection_is_explained(line, reader, query):
    problem(Api(bearer()).get(f"{REGISTER}?{query}"), 400)
    assert reader.get(f"{REGISTER}?{query}&format=pdf", follow=True).context["form"].errors


def test_the_limits_are_stated(line, reader, monkeypatch):
    play(line, "08:00", THROUGH, train="1")
    play(line, "09:00", THROUGH, train="3")
    asked = f"{REGISTER}?since={DAY}"
    monkeypatch.setattr("blockbook.books.register_views.MOST_ON_SCREEN", 1)
    assert "Only the first 1 of 2 rows" in reader.get(asked).text
    monkeypatch.setattr("blockbook.printing.table.MOST_ROWS", 1)
    for extension in ("json", "csv"):
        problem(Api(bearer()).get(f"{asked}&format={extension}"), 400)
    monkeypatch.setattr("blockbook.books.register.MOST_ENTRIES", 11)
    assert "more than 11 entries" in reader.get(asked).text


def test_it_is_reached_from_the_books_and_the_line(line, reader):
    assert f"{REGISTER}?post=p1" in reader.get("/lines/line/posts/p1/books/block/").text
    assert REGISTER in reader.get("/lines/line/").text
    assert "No train is entered" in reader.get(REGISTER).text
