"""Word search, and the state at an entry."""

from functools import partial

from django.db import connection

from blockbook.inquiry import past, search
from tests.api.calls import problem
from tests.conftest import lift_journal_guards
from tests.railway import work

SEARCH, STATE = "/lines/line/journal/search/", "/lines/line/state/"


def test_a_search_finds_every_word_and_takes_the_filters(api, line):
    work(line, "p1", "remark", text="Émile saw cattle.")
    work(line, "p2", "remark", text="Cattle gone, says Emile.", train="w1")
    work(line, "p1", "remark", text="More cattle.")
    assert api.column(SEARCH + "?words=CATTLE+emile", "seq") == [2, 1]
    assert api.column(SEARCH + "?words=cattle&post=p1", "seq") == [3, 1]
    assert api.column(SEARCH + "?words=cattle&train=w1", "seq") == [2]
    assert api.rows(SEARCH + "?words=cattle&date=2001-01-01") == []
    assert api.rows(SEARCH + "?words=more") == api.rows("/lines/line/journal/?after=2")
    assert problem(api.get(SEARCH + "?words=+"), 400)["field"] == "words"


def test_next_leads_past_pages_without_a_match(api, line, monkeypatch):
    monkeypatch.setattr(search, "WORD_SCAN_LIMIT", 2)
    for text in ("Cattle.", "Fog.", "Fog.", "Fog.", "Fog.", "Cattle."):
        work(line, "p1", "remark", text=text)
    pages = [[row["seq"] for row in page] for page in api.pages(SEARCH + "?words=cattle")]
    assert pages[:3] == [[6], [], [1]]


def test_a_past_state_is_what_the_present_one_was(api, line):
    stood = [api.get(STATE).json()]
    for op, fields in (("A", {"train": "1"}), ("stop_traffic", {"reason": "obstruction"})):
        work(line, "p1", op, **fields)
        stood.append(api.get(STATE).json())
    assert stood[0]["sections"] != stood[1]["sections"] != stood[2]["sections"]
    for seq, then in enumerate(stood):
        assert api.get(f"{STATE}?at={seq}").json() | {"clock": ""} == then | {"clock": ""}
    for wrong in ("3", "-1", "x"):
        assert problem(api.get(f"{STATE}?at={wrong}"), 400)["field"] == "at"


def test_a_long_first_replay_asks_for_a_retry(api, line, monkeypatch):
    monkeypatch.setattr(past, "EVERY", 2)
    monkeypatch.setattr(past, "stood_at", partial(past.stood_at, most=2))
    for _each in range(3):
        work(line, "p1", "remark", text="Fog.")
    first = api.get(STATE + "?at=3")
    assert (problem(first, 503)["code"], first["Retry-After"]) == ("replaying", "1")
    assert api.get(STATE + "?at=3").json()["seq"] == 3


def test_a_broken_journal_is_named(api, line):
    for _each in range(2):
        work(line, "p1", "remark", text="Fog.")
    lift_journal_guards()
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE {line.entries.model._meta.db_table} SET hash = 'x' WHERE seq = 1")
    found = problem(api.get(STATE + "?at=2"), 409)
    assert (found["code"], found["seq"]) == ("journal_broken", 1)
