"""The exercise of a failed train."""

import pytest

from blockbook.journal.writer import enter
from blockbook.lines.models import Line
from blockbook.training import mishaps
from blockbook.training.clock import set_clock
from blockbook.training.models import Mishap
from tests.railway import INSTRUCTOR, new_person
from tests.training.test_closed_tracks import Railway, every_system
from tests.training.test_mishaps import PAGE, desk, press
from tests.training.test_robots import by_hand, minute, minutes_of, run

pytestmark = pytest.mark.django_db
HEARD = "The driver of train 1 telephones"


@pytest.fixture
def page(client):
    client.force_login(new_person("instructor", is_admin=True))
    return client


def fail(page, at, train=""):
    set_clock(Line.objects.get(), INSTRUCTOR, time=minute(at), paused=True)
    return page.post(PAGE, {"deed": "failure", "train": f"s:{train}"})


def report(page, post):
    return page.get(f"{PAGE}report/", {"post": post}).text


def followed():
    mishaps.current(Line.objects.get())
    return Mishap.objects.get()


@every_system
@pytest.mark.parametrize("inside", [True, False])
def test_a_failed_train_stays_inside_until_the_trainee_closes_the_track(page, name, inside):
    railway = Railway(name)
    if not inside:
        fail(page, -2)
        assert "telephones" not in desk(page, railway.start)
    run(-1, 0)
    if inside:
        assert "Train 1, now inside" in page.get(PAGE).text
        fail(page, 0, "1")
    by_hand(0, railway.start, "sign_on", acknowledged=True)
    run(5, 10, 15)
    assert all(HEARD in desk(page, post) for post in railway.line.layout.posts)
    railway.step(16, railway.start, "close_track", purpose="failed_train")
    run(16)
    assert HEARD not in desk(page, railway.start)
    assert "Train 1 fails" in (words := report(page, railway.start))
    assert "Noticed after 16" in words
    by_hand(16, railway.start, "sign_off")
    railway.runs_out(16)


@every_system
def test_robots_at_both_ends_deal_with_it_themselves(page, name):
    railway = Railway(name)
    fail(page, -2)
    run(-1, 0, 4)
    assert followed().stage == "showing"
    railway.runs_out(5)
    assert railway.reports() == [("1", railway.start), ("HELP 1", railway.start)]
    assert "by a robot" in page.get(PAGE).text
    assert "Train 1 fails" not in report(page, railway.start)


def test_a_withdrawn_failure_lets_the_train_arrive(page):
    Railway("telephone")
    fail(page, -2)
    run(-1, 0)
    by_hand(0, "p1", "sign_on", acknowledged=True)
    assert minutes_of(run(10), "D") == []
    page.post(PAGE, {"deed": "withdrawal", "mishap": followed().pk})
    assert minutes_of(run(11), "D") == [11]
    assert "never noticed" in report(page, "p1")


def test_the_desk_cannot_report_a_failed_train_out_even_under_a_new_number(page):
    Railway("telephone")
    run(-1, 0)
    fail(page, 1, "1")
    by_hand(1, "p1", "renumber", train="1", becomes="7")
    answer = press(page, "p2", {"op": "D", "train": "7", "complete": True})
    assert answer.status_code == 409
    assert "Train 7 is not in sight" in answer.text
    # The API stays true, and a train that is off the record ends the exercise.
    by_hand(2, "p2", "D", train="7", complete=True)
    assert followed().stage == "withdrawn"


def test_only_closing_its_own_track_counts_also_by_the_wrong_line(page):
    railway = Railway("telephone-double")
    railway.close(-3, "p2", "works_train")
    by_hand(-3, "p2", "sign_off")
    fail(page, -2)
    run(-1, 0)
    assert (followed().train, followed().track) == ("1", "p1")
    railway.runs_out(1)
    assert followed().stage == "noticed"


def test_closing_the_other_track_is_not_noticing(page):
    Railway("telephone-double")
    run(-1, 0)
    fail(page, 0, "1")
    by_hand(1, "p1", "close_track", towards="p1", text="The wrong one.")
    run(1)
    assert followed().stage == "showing"


def test_a_failed_train_needs_help_whatever_purpose_is_given(page):
    railway = Railway("ns-3")
    run(-1, 0)
    fail(page, 0, "1")
    railway.close(1, "a", "absent_post")
    run(30, 60)
    assert railway.reports() == []


@pytest.mark.parametrize(
    ("value", "cause"),
    [("x:", "no such section"), ("s:9", "not running in that section"), ("", "required")],
)
def test_a_train_that_is_not_there_cannot_be_failed(page, value, cause):
    Railway("coupled")
    answer = page.post(PAGE, {"deed": "failure", "train": value})
    assert (answer.status_code, cause in answer.text) == (400, True)


def test_a_section_has_one_failure_at_a_time(page):
    Railway("coupled")
    assert [fail(page, 0).status_code for _ in range(2)] == [302, 400]


def test_the_desk_says_that_the_robots_make_way(page):
    line = Railway("ns-1").line
    run(-1)
    set_clock(line, INSTRUCTOR, time=minute(-1), paused=True)
    proposal = {"op": "close_track", "post": "b", "towards": "b", "purpose": "works_train"}
    assert enter("line", INSTRUCTOR, [proposal]).refusal
    assert "The robots hold their trains back" in desk(page, "b")
