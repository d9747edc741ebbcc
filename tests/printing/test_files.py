import html
import re
from io import BytesIO

import pytest
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from openpyxl import load_workbook

from blockbook.books.models import BlockRow
from blockbook.books.tables import Extract, numbered_table
from blockbook.printing import pdf, table
from blockbook.printing.downloads import FORMATS
from interlock import Role
from tests.api.calls import ROOT, Api, bearer, problem
from tests.faults.cases import STUCK_RECEIVER, play
from tests.printing.files import BOOKS, pages, rows
from tests.railway import new_line, new_person, work

BLOCK, FAULTS = f"{BOOKS}block/", "/lines/line/faults/"
ROUTES = [BLOCK, f"{BOOKS}es427/", f"{BOOKS}es460/", f"{BOOKS}orders/", FAULTS]


def remark(line, text, day="2024-06-01"):
    return work(line, "p1", "remark", text=text, time=f"{day}T08:00")


def test_each_day_has_its_page_with_the_head_of_the_journal_at_the_foot(api, line):
    remark(line, "Second day.", "2024-06-02")
    remark(line, "First day.")
    last = work(line, "p2", "remark", text="Elsewhere.")
    first, second = pages(api.get(f"{BLOCK}?format=pdf"))
    assert all(words in first for words in ("1 June 2024", "First day.", "Page 1 of 2"))
    assert all(words in second for words in ("Second day.", "Page 2 of 2"))
    assert all(f"entry 3, SHA-256 {last.hash}" in p and "TRAINING" in p for p in (first, second))


def test_a_live_line_is_not_marked_as_training(api):
    new_line(kind="live")
    response = api.get(f"{BLOCK}?format=pdf")
    (page,) = pages(response)
    assert "Nothing is entered" in page
    assert "training" not in (page + response["Content-Disposition"]).lower()


def test_no_character_is_lost_or_read_as_markup(api, line):
    remark(line, "<b>Łódź</b> &amp; (Жук) \\ Ωe\u0301 中🚂\u202e")
    (page,) = pages(api.get(f"{BLOCK}?format=pdf"))
    assert "<b>Łódź</b> &amp; (Жук) \\ Ωé" in page
    assert re.findall(r"\[U\+(\w+)\]", page) == ["4E2D", "1F682", "202E"]


def test_a_remark_longer_than_a_page_runs_on(api, line):
    remark(line, "\n".join(f"w{n}" for n in range(150)))
    remark(line, "Ж" * 2000)
    printed = pages(api.get(f"{BLOCK}?format=pdf"))
    assert re.findall(r"\bw(\d+)", " ".join(printed)) == [str(n) for n in range(150)]
    assert "(continued)" in printed[1]
    assert "".join(printed).count("Ж") == 2000


def test_a_slip_is_struck_through_with_every_correction_under_it(api, line, monkeypatch):
    slip = work(line, "p1", "safety_notice", text="Km 3.")
    work(line, "p1", "safety_notice", text="Fog.")
    work(line, "p1", "correction", entry=slip.seq, text="Km 4.")
    again = work(line, "p1", "correction", entry=slip.seq, text="Km 5.")
    work(line, "p1", "correction", entry=again.seq, text="Km 6.")
    inks, rule = [], pdf.PdfRenderer.rule
    monkeypatch.setattr(pdf.PdfRenderer, "rule", lambda *args: (inks.append(args[5]), rule(*args)))
    (page,) = pages(api.get(f"{BOOKS}es427/?format=pdf"))
    assert re.search("Km 3.*Km 4.*Km 5.*Km 6.*Fog", page)
    assert inks.count(pdf.RED) == 1
    sheet = load_workbook(BytesIO(api.get(f"{BOOKS}es427/?format=xlsx").content)).worksheets[0]
    assert [bool(cell.font.strike) for cell in sheet["F"][1:]] == [True, False]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "#N/A"])
def test_what_somebody_typed_is_never_a_formula(api, line, text):
    work(line, "p1", "remark", train=text, text="a;=2\n@b")
    (row,) = rows(api.get(f"{BLOCK}?format=csv"))
    assert row["Train"] == (text if text == "#N/A" else f"'{text}")
    assert row["Entry"] == "Remark: a;'=2\n'@b"
    assert row["Training"]
    sheet = load_workbook(BytesIO(api.get(f"{BLOCK}?format=xlsx").content)).worksheets[0]
    assert (sheet["E2"].value, sheet["E2"].data_type, sheet["A2"].value) == (text, "s", 1)


def test_a_workbook_opens_with_a_character_that_xml_forbids(api, line):
    entry = remark(line, "a\uffffb")
    book, about = load_workbook(BytesIO(api.get(f"{BLOCK}?format=xlsx").content)).worksheets
    assert book["F2"].value == "Remark: a[U+FFFF]b"
    assert any(entry.hash in cell.value for cell in about["A"])


def test_the_message_book_has_its_five_columns(api):
    line = new_line("frame")
    send = {"form": "free", "to": "p2", "time": "08:05"}
    work(line, "p1", "send_message", text="Lamp out.", number=5, **send)
    work(line, "p2", "reply_message", answers=5, number=49, time="08:06")
    work(line, "p1", "send_message", text="Lamp lit.", number=16, **send)
    (page,) = pages(api.get(f"{BOOKS}es460/?format=pdf"))
    assert "No. No. and time Message Answer No. and time" in page
    assert re.search("5 5 · 08:05 .*Lamp out.* 49 · 08:06 16 16 · 08:05.*awaiting the answer", page)
    assert rows(api.get(f"{BOOKS}es460/?format=csv&holder=officer")) == []


def test_the_fault_register_keeps_its_filters(api):
    play(new_line("telephone"), "p1 report_fault part=bell text=Stiff.", "p1 repair text=Oiled.")
    (row,) = rows(api.get(f"{FAULTS}?format=csv&state=repaired"))
    assert "Stiff." in row["Report"]
    assert "Oiled." in row["Repair"]
    (page,) = pages(api.get(f"{FAULTS}?format=pdf&state=open"))
    assert "State: Open" in page
    assert "Stiff" not in page


def test_the_fault_register_has_the_steps_of_a_remedy(api, line):
    play(line, *STUCK_RECEIVER)
    (row,) = rows(api.get(f"{FAULTS}?format=csv"))
    assert len(row["Steps taken"].splitlines()) == 3


@pytest.mark.parametrize("route", ROUTES)
def test_every_book_comes_in_every_format_and_the_schema_says_so(api, line, client, route):
    client.force_login(new_person("viewer", line, "viewer"))
    for name, (media_type, _) in FORMATS.items():
        for response in (api.get(f"{route}?format={name}"), client.get(f"{route}?format={name}")):
            assert response["Content-Type"].startswith(media_type)
            assert response["Content-Disposition"].endswith(f'.{name}"')
    assert api.get(route, accept="text/csv")["Content-Type"].startswith("text/csv")
    assert problem(api.get(f"{route}?format=pdf&date=soon"), 400)["field"] == "date"
    assert problem(api.get(f"{route}?format=docx"), 400)["field"] == "format"
    problem(Api().get(f"{route}?format=csv"), 401)
    problem(Api(bearer(Role.VIEWER, new_line(id="other"))).get(f"{route}?format=csv"), 403)
    assert client.get(f"{route}?format=pdf&date=soon").url == f"{route}?date=soon"


def test_the_schema_names_the_files():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    for route in ROUTES:
        get = paths[ROOT + route.replace("/line/", "/{line}/").replace("p1", "{post}")]["get"]
        assert list(get["responses"]["200"]["content"]) == ["application/json"]
        assert all(f"?format={name}" in get["description"] for name in FORMATS)


def test_the_buttons_keep_the_filters(line, client):
    client.force_login(new_person("viewer", line, "viewer"))
    remark(line, "First.")
    remark(line, "Second.", "2024-06-02")
    page = client.get(f"{BLOCK}?date=2024-06-02&bell=on").text
    link = html.unescape(re.search(r'href="([^"]+)">CSV', page)[1])
    assert "bell=on" in link
    assert [row["Entry"] for row in rows(client.get(BLOCK + link))] == ["Remark: Second."]


def test_past_the_limit_it_asks_for_fewer_days(api, line, client, monkeypatch):
    monkeypatch.setattr(table, "MOST_ROWS", 2)
    for day in ("2024-06-01", "2024-06-02", "2024-06-03", *["2024-06-04"] * 3):
        remark(line, "Fog.", day)
    assert "the 2 rows" in problem(api.get(f"{BLOCK}?format=pdf"), 400)["detail"]
    days = "since=2024-06-02&until=2024-06-03"
    assert [row["No."] for row in rows(api.get(f"{BLOCK}?format=csv&{days}"))] == ["2", "3"]
    assert api.column(f"{BLOCK}?{days}", "number") == [2, 3]
    client.force_login(new_person("viewer", line, "viewer"))
    assert "the 2 rows" in client.get(f"{BLOCK}?format=pdf&date=2024-06-04", follow=True).text


def test_nothing_later_than_the_foot_is_printed(line):
    slip = remark(line, "Km 3.")
    line.refresh_from_db()
    work(line, "p1", "correction", entry=slip.seq, text="Km 4.")
    (row,) = numbered_table(Extract(line, "p1", "block"), BlockRow.objects.of(line, "p1")).rows
    assert not any(cell.corrections for cell in row.cells)


def test_headings_are_in_the_readers_language(line):
    with translation.override("nl"):
        printed = numbered_table(Extract(line, "p1", "block"), BlockRow.objects.of(line, "p1"))
    assert "Inschrijving" in [column.heading for column in printed.columns]
