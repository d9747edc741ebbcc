import re

import pytest

from blockbook.inquiry import search
from tests.inquiry.trains import at, run
from tests.railway import new_line

JOURNAL = "/lines/line/journal/"


def found(client, query):
    return [row.entry.seq for row in client.get(f"{JOURNAL}?{query}").context["found"].rows]


def test_search(viewer, line):
    run(line, "ic1", "2025-03-19T08:00+01:00", 6)
    at(line, "2025-03-20T08:00+01:00", "p2", "remark", text="Cow <b> near the Château")
    at(line, "2025-03-20T08:01+01:00", "p2", "B", train="2")
    assert found(viewer, "date=2025-03-20") == [8, 7]
    assert found(viewer, "train=ic1&post=p1") == [6, 3, 1]
    assert found(viewer, "op=B&section=s") == [8, 2]
    assert found(viewer, "outcome=refused") == found(viewer, "words=out+of+turn") == [8]
    assert found(viewer, "words=chateau+COW") == [7]
    assert found(viewer, "words=cow+horse") == found(viewer, "post=gone") == []
    assert "Cow &lt;b&gt;" in viewer.get(JOURNAL).text


@pytest.mark.parametrize("query", ["", "post=p1", "words=train"])
def test_pages_and_stretches_miss_nothing(viewer, line, monkeypatch, query):
    for hour in (10, 11):
        run(line, "1", f"2025-03-19T{hour}:00+01:00", 6)
    whole, seen, before = found(viewer, query), [], ""
    for name, size in {"PAGE": 2, "SCAN_LIMIT": 3, "WORD_SCAN_LIMIT": 1}.items():
        monkeypatch.setattr(search, name, size)
    while before is not None:
        page = viewer.get(f"{JOURNAL}?{query}&before={before}").context["found"]
        assert len(page.rows) <= 2
        seen += [row.entry.seq for row in page.rows]
        before = page.before
    assert seen == whole
    assert len(whole) >= 6


def times(response):
    return re.findall(r'entries-time">([^<]+)', response.text)


def test_a_story_runs_over_midnight_and_leaves_out_the_day_before(viewer, line):
    run(line, "1/A", "2025-03-18T08:00+01:00", 6)
    run(line, "1/A", "2025-03-19T23:55+01:00", 9)
    page = viewer.get(f"{JOURNAL}train/?train=1/a&date=2025-03-19")
    assert times(page) == ["23:55", "23:55", "23:56", "23:56", "00:05", "00:05"]
    assert "9 min" in page.text


def test_the_repeated_hour_is_told_apart(viewer, line):
    for offset in ("+02:00", "+01:00"):
        at(line, f"2025-10-26T02:30{offset}", "p1", "remark", text="Fog.")
    assert times(viewer.get(JOURNAL)) == ["02:30 CET", "02:30 CEST"]


def test_an_entry_is_reached_without_javascript(viewer, line):
    run(line, "3020", "2025-03-19T08:00+01:00", 6)
    page = viewer.get(f"{JOURNAL}?seq=3", follow=True)
    assert f'rel="next" href="{JOURNAL}4/"' in page.text
    assert 'min="1" max="6" value="3"' in page.text
    assert viewer.get(f"{JOURNAL}0/").status_code == 200
    assert viewer.get(f"{JOURNAL}{10**30}/").status_code == 404


@pytest.mark.parametrize(
    "path",
    [
        *("journal/?seq=9", "journal/?before=x", "journal/?date=0", "journal/?words=%00"),
        *("journal/train/", "journal/train/?train=1&date=9999-12-31"),
        *("figures/?first=2020-01-01&last=2025-01-01", "figures/?last=0001-01-01"),
    ],
)
def test_bad_input_is_named(viewer, path):
    page = viewer.get(f"/lines/line/{path}")
    assert page.status_code == 400
    assert re.search("errorlist|notice error", page.text)


def test_only_ones_own_lines(viewer, line):
    new_line(id="other")
    run(line, "1", "2025-03-19T08:00+01:00", 6)
    for path in ("journal/", "journal/0/", "journal/train/?train=1", "figures/"):
        assert viewer.get(f"/lines/other/{path}").status_code == 403
    rows = viewer.get("/figures/?last=2025-03-19").context["rows"]
    assert [(each.pk, figures.trains) for each, figures, _ in rows] == [("line", 1)]
    assert "6 min" in viewer.get("/lines/line/figures/?last=2025-03-19").text


def test_words_match_whatever_their_accents_and_strokes(viewer, line):
    at(line, "2025-03-20T08:00+01:00", "p2", "remark", text="Émile, Łódź, Tromsø, Œuvre, Straße")
    for words in ("émile", "EMILE", "lodz", "ŁÓDŹ", "tromso", "oeuvre", "strasse"):
        assert found(viewer, f"words={words}") == [1], words
