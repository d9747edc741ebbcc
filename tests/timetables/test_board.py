import html
import re

import pytest

from blockbook.timetables.board import MOST_AHEAD, Board
from blockbook.timetables.progress import progress
from tests.railway import new_person
from tests.supervision.lines import do, line_of, run, send
from tests.timetables.planning import at, pause_at, store, train

pytestmark = pytest.mark.django_db


def board(line, post, time):
    return Board(line.layout, post, line.layout.sections, progress(line, at(time)), at(time))


def listed(line, post, time):
    return [row.number for row in board(line, post, time).rows]


def suggested(line, post, time, section="ab", track="single"):
    row = board(line, post, time).next_for(section, track)
    return row and row.number


@pytest.fixture
def line():
    line = line_of("ab", "bc")
    store(
        line,
        train("1", "a 10:00", "c 10:20"),
        train("3", "a 10:30", "b 10:40"),
        train("5", "b 10:25", "c 10:35"),
    )
    return line


@pytest.fixture
def admin(client):
    client.force_login(new_person("a", is_admin=True), "django.contrib.auth.backends.ModelBackend")
    return client


def test_a_late_train_stays_with_its_delay_and_place(line):
    send(line, "1", "a", "b", at("10:20"))
    on_time, row, _later = board(line, "b", "10:22").rows
    assert (on_time.number, row.expected_time) == ("5", "10:30")
    assert (row.number, row.time, row.minutes_late) == ("1", "10:10", 20)
    assert row.last_report == {"post": "A", "time": "10:20", "arrived": False, "presumed": False}
    assert listed(line, "a", "10:22") == ["3"]
    assert suggested(line, "b", "10:22", "bc") == "5"


@pytest.mark.parametrize(
    ("steps", "order"),
    [([("b", "X")], ["1", "3"]), ([("a", "cancel"), ("b", "cancel_ack")], ["3", "1"])],
)
def test_a_refused_or_cancelled_train_gives_way_until_it_is_offered_again(line, steps, order):
    for post, op in [("a", "A"), *steps]:
        do(line, post, op, at("09:58"), section="ab", train="1")
    assert (suggested(line, "a", "09:59"), listed(line, "a", "09:59")) == ("3", order)
    do(line, "a", "A", at("09:59"), section="ab", train="1")
    assert suggested(line, "a", "09:59") == "1"


def test_a_train_that_never_came_does_not_block_the_rest(line):
    assert [suggested(line, "a", time) for time in ("10:59", "11:01")] == ["1", "3"]
    assert listed(line, "a", "11:01") == ["3", "1"]
    run(line, "3", "a", "b", at("10:30").isoformat())
    assert (suggested(line, "a", "10:45"), listed(line, "a", "10:45")) == (None, ["1"])
    assert "3" not in listed(line, "b", "10:45")


def test_a_busy_neighbour_does_not_crowd_out_a_quiet_one(line):
    busy = [train(str(n), f"b 10:{n}", f"a 11:{n}") for n in range(10, 30)]
    store(line, *busy, train("7", "b 15:00", "c 15:10"))
    assert listed(line, "b", "10:00")[MOST_AHEAD:] == ["7"]


def test_a_series_lists_a_train_until_it_has_passed():
    line = line_of("abc", system="ns-3", id="series")
    store(line, train("1", "a 10:00", "c 10:20"), train("2", "c 10:00", "a 10:20"))
    assert [suggested(line, "a", "09:59", "abc", track) for track in "ca"] == ["1", None]
    assert listed(line, "b", "09:59") == ["1", "2"]
    for post, ahead, lists in (("a", "b", "21"), ("b", "c", "2")):
        place = {"at": at("10:00"), "section": "abc", "towards": "c"}
        for where, op in ((post, "ask_unblock"), (ahead, "unblock"), (post, "clear_signal")):
            do(line, where, op, **place)
        do(line, post, "train_passes", train="1", complete=True, **place)
        assert set(listed(line, "b", "10:01")) == set(lists)
    assert listed(line, "c", "10:01") == ["2", "1"]


def test_any_listed_train_is_offered_by_its_button(line, admin):
    pause_at(line, "09:55")
    page = admin.get("/lines/line/posts/a/").text
    assert 'data-planned="1"' in page
    steps = html.unescape(re.search(r'value="([^"]*)" aria-label="Offer train 3"', page)[1])
    sent = admin.post("/lines/line/posts/a/operation/", {"section": "ab", "steps": steps})
    assert (sent.status_code, line.entries.latest("seq").train) == (204, "3")
    assert "Offer train 1" not in admin.get("/lines/line/posts/a/").text


def test_without_a_timetable_the_desk_asks_for_a_number(line, admin):
    store(line)
    page = admin.get("/lines/line/posts/a/").text
    assert ("Next trains" in page, 'name="train" required' in page) == (False, True)
