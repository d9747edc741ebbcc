"""What the book says, held against the regulation's text."""

import pytest

from interlock.hand_signals.lookup import look_up
from tests.frame.box import Box
from tests.railway import new_line, new_person, work
from tests.rules.bench import Bench


@pytest.mark.parametrize(
    ("query", "article", "words"),
    [
        ("red torch", "103", "Stop at once"),
        ("116bis", "116bis", "OVERGANG"),
        ("yellow flag", "117", "20 km/h"),
        ("yellow light", "117", "after 1 km"),
        ("detonator", "126", "next fixed signal"),
        ("sound caution", "131", "run on sight"),
        ("sound proceed", "133", "No sound ever"),
        ("yellow flag", "152", "Staff are inside"),
    ],
)
def test_the_look_up_goes_beyond_the_code_tables(query, article, words):
    (table,) = (table for table in look_up(query) if table.article == article)
    assert any(words in f"{code.meaning} {code.note}" for code in table.codes)


@pytest.mark.parametrize(
    ("given", "journey"),
    [("from=Ath to=Mons", " from Ath to Mons"), ("to=Mons", " from … to Mons"), ("", "")],
)
def test_art_103_gives_the_journey_before_the_lever(given, journey):
    box = Box()
    box.open(103, 25)
    asked = "p1 send_message form=set_points lever=25 position=normal signal=29 train=7 number=5"
    assert str(box.do(f"{asked} {given}").says) == (
        f"Set points 25 normal for train 7{journey}. Signal lever 29 is to be released."
    )


@pytest.mark.parametrize("article", [118, 119])
def test_the_notice_names_what_is_moved_by_hand_or_asks_for_it(article):
    named = str(Box().open(article, 29, "by_hand='bars 3 and 4'").says)
    assert "Moved by hand: bars 3 and 4." in named
    assert "not named" not in named
    assert "not named yet" in str(Box().open(article, 29).says)
    assert ("rotary switch" in named) is (article == 119)


def test_art_120_moves_the_grid_and_names_no_bars():
    assert "sets the grid by hand" in str(Box().open(120, 28).says)


@pytest.mark.parametrize("article", [121, 127])
@pytest.mark.parametrize(
    ("lever", "usual_article", "usual"),
    [
        (25, 103, "position of their lever"),
        (26, 105, "before its lever moves"),
        (29, 109, "Reverse the lever"),
        (32, 108, "Its lever is not worked"),
    ],
)
def test_nobody_is_told_to_work_a_removed_lever(article, lever, usual_article, usual):
    assert usual in str(Box().open(usual_article, lever).says)
    assert usual not in str(Box().open(article, lever).says)


def test_a_rule_of_ours_cites_the_manual():
    bench = Bench()
    assert "Blockbook manual" in str(bench.refusal("p1 understood").rule)
    report = bench.do("p1 report_fault part=release")
    assert str(report.says).endswith(
        "trip lock. Telephone block applies. (Art. 418; Blockbook manual: Fault reports)"
    )
    rule = bench.refusal("p1 unblock").rule
    assert str(rule) == "A.R.S. II-V art. 418; Blockbook manual: Fault reports"
    assert "Blockbook manual" in str(Bench(steps=4).refusal("p1 cancel train=7").rule)
    unused = Bench(steps=3)
    unused.do("p1 cancel train=7", "p2 cancel_ack train=7")
    assert "Blockbook manual: Remedies" in str(unused.refusal("p2 A train=8").rule)


@pytest.fixture
def admin(client, db):
    client.force_login(new_person("admin", is_admin=True))
    return client


def test_an_ns_desk_cites_no_belgian_article(admin):
    line = new_line("ns-2")
    work(line, "a", "clear_signal", towards="b")
    work(line, "a", "train_passes", towards="b", train="7")
    work(line, "m", "clear_signal", towards="b")
    before = admin.get("/lines/line/posts/m/").text
    work(line, "m", "stop_traffic", reason="obstruction", km=5)
    stopped = admin.get("/lines/line/posts/m/").text
    assert "Only its tail signal" in before
    assert "Blockbook manual: Covering an obstruction" in stopped
    assert "A.R.S." not in before + stopped
    assert "(art." not in before + stopped


def test_a_belgian_desk_keeps_its_articles_and_names_the_trip_lock(admin, line):
    work(line, "p1", "stop_traffic", reason="obstruction", km=5)
    page = admin.get("/lines/line/posts/p1/").text
    for words in ("A.R.S. I-II art. 110", "Hand signals to remember", "Trip lock"):
        assert words in page
