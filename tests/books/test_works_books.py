import pytest

from blockbook.books.presenters import last_exchanges
from blockbook.journal.verification import Broken, rebuild, verify
from tests.api.calls import Api, bearer, problem
from tests.railway import new_line, new_person, work

BOOKS = "/lines/line/posts/{}/books/"
P1, P2 = BOOKS.format("p1"), BOOKS.format("p2")


@pytest.fixture
def line(db):
    line = new_line("frame")
    made = [
        work(line, "p1", "safety_notice", text="Sound the <b>horn</b>.", time="2024-06-01T08:00"),
        work(line, "p1", "issue_order", form="378", train="3020", text="Cattle at km 3."),
        work(line, "p2", "safety_notice", text="Fog."),
        work(line, "p1", "open_works", article=103, lever="25"),
        work(line, "p1", "send_message", form="free", to="p2", text="Lamp out.", number=5),
        work(line, "p2", "reply_message", answers=5, number=49),
        work(line, "p1", "send_message", form="free", to="p2", text="Lamp lit.", number=5),
        work(line, "p1", "correction", entry=2, text="At km 4."),
        work(line, "p2", "correction", entry=6, text="The tail lamp."),
        work(line, "p1", "issue_order", form="422", train="3022", signal="hand"),
    ]
    assert not any(entry.record.refused for entry in made)
    assert work(line, "p2", "reply_message", answers=6).record.refused
    assert work(line, "p1", "open_works", article=103, lever="25").record.refused
    line.refresh_from_db()
    return line


@pytest.fixture
def api(line):
    return Api(bearer())


@pytest.fixture
def reader(line, client):
    client.force_login(new_person("viewer", line, "viewer"))
    return client


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_each_post_numbers_each_book_without_gaps(api):
    assert columns(api.rows(f"{P1}es427/"), "number", "seq") == [(1, 1), (2, 4)]
    assert columns(api.rows(f"{P2}es427/"), "number", "seq") == [(1, 3)]
    assert columns(api.rows(f"{P1}orders/"), "number", "corrected_by") == [(1, 8), (2, None)]


def test_an_exchange_stands_in_both_books_from_the_moment_it_is_sent(api):
    names = "number", "message_number", "answer_number", "answer_corrected_by"
    assert columns(api.rows(f"{P1}es460/"), *names) == [(5, 5, 49, 9), (5, 5, None, None)]
    assert columns(api.rows(f"{P2}es460/"), *names) == [(49, 5, 49, 9), (None, 5, None, None)]
    assert api.rows(f"{P1}es460/?holder=officer") == []


def test_the_filters(api):
    for book, seqs in {"es427": [1], "es460": [], "orders": []}.items():
        assert api.column(f"{P1}{book}/?date=2024-06-01", "seq") == seqs
        assert problem(api.get(f"{P1}{book}/?date=soon"), 400)["field"] == "date"
    assert problem(api.get(f"{P1}es460/?holder=driver"), 400)["field"] == "holder"


def test_the_last_exchanges_come_oldest_first(line):
    assert [each.number for each in last_exchanges(line, "p2", "signaller", 5)] == [49, None]
    assert [each.row.seq for each in last_exchanges(line, "p2", "signaller", 1)] == [7]


@pytest.mark.parametrize(
    ("rows", "seq", "change"),
    [
        ("safety_rows", 4, {"number": 3}),
        ("order_rows", 2, {"corrected_by": None}),
        ("exchanges", 5, {"answer_number": 50}),
        ("exchanges", 5, {"answer_corrected_by": None}),
        ("exchanges", 7, {"listener": "officer"}),
    ],
)
def test_verify_finds_a_changed_book_and_rebuild_mends_it(line, rows, seq, change):
    getattr(line, rows).filter(seq=seq).update(**change)
    with pytest.raises(Broken) as found:
        verify(line.pk)
    assert found.value.seq == seq
    rebuild(line.pk)
    assert verify(line.pk).seq == line.seq


def test_the_pages_show_their_rows_and_corrections(reader):
    for path, words in {
        f"{P1}es427/": "Works on 25",
        f"{P1}es427/?date=2024-06-01": "&lt;b&gt;horn",
        f"{P1}orders/": "At km 4.",
        f"{P2}es460/": "The tail lamp.",
        f"{P1}es460/": "awaiting the answer",
        f"{P1}es460/?holder=driver": "Select a valid choice",
        f"{P1}orders/2/": "<del>E.S. 378",
        f"{P1}orders/10/": "No. 2",
    }.items():
        assert words in reader.get(path).text, path
    assert "not valid for a real train" in reader.get(f"{P1}orders/10/").text


def test_only_an_order_of_that_post_has_a_form(reader):
    for path in (f"{P1}orders/1/", f"{P2}orders/2/", f"{P1}orders/{10**30}/"):
        assert reader.get(path).status_code == 404


def test_the_books_are_closed_to_an_outsider(line, client):
    client.force_login(new_person("outsider"))
    for page in ("es427/", "es460/", "orders/", "orders/2/"):
        assert client.get(P1 + page).status_code == 403
