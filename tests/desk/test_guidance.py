"""What the desk asks, and what it shows as awaited from somebody else."""

import json
from datetime import timedelta

import pytest

from blockbook.lines.clock import line_clock
from blockbook.people.rights import rights_on
from interlock.engine.catalogue import declarations
from interlock.engine.situations import SITUATIONS, USUAL, situation_of
from interlock.model.rulebook import Kind
from tests.railway import description, new_line, new_person, work
from tests.supervision.lines import do, line_of, send
from tests.timetables.planning import at, pause_at, store, train

pytestmark = pytest.mark.django_db
OUT = {"op": "D", "train": "1", "complete": True}


@pytest.fixture
def admin(client):
    return sign_in(client, new_person("admin", is_admin=True))


def sign_in(client, person):
    client.force_login(person, "django.contrib.auth.backends.ModelBackend")
    return client


def press(client, post, section, step, **typed):
    sent = {"section": section, "steps": json.dumps([step]), **typed}
    return client.post(f"/lines/line/posts/{post}/operation/", sent)


def test_the_kinds_and_situations_are_declared():
    steps = declarations()
    for op in (
        "D",
        "train_passes",
        "report_out",
        "reopen_track",
        "agree_reopening",
        "withdraw_order",
    ):
        assert {step.kind_of({}) for step in steps[op]} == {Kind.REPORT}, op
    (lever,) = steps["move_lever"]
    assert lever.kind_of({"to": "reverse"}) is Kind.PERMISSION
    assert lever.kind_of({"to": "normal"}) is Kind.ANSWER
    assert {op for ops in SITUATIONS.values() for op in ops.split()} <= steps.keys()
    assert situation_of("A") == USUAL


@pytest.mark.parametrize(("now", "asks"), [("10:04", True), ("10:05", False)])
def test_a_report_under_half_the_planned_time_is_asked_about_once(admin, now, asks):
    line = line_of("ab")
    store(line, train("1", "a 10:00", "b 10:10"))
    pause_at(line, now)
    send(line, "1", "a", "b", at("10:00"))
    assert ("data-question" in press(admin, "b", "ab", OUT).text) == asks
    assert line.entries.filter(op="D").exists() != asks
    if asks:
        assert press(admin, "b", "ab", OUT, sure="yes").status_code == 204


@pytest.mark.parametrize(("minutes", "asks"), [(2, True), (4, False)])
def test_without_a_timetable_the_speed_decides(admin, minutes, asks):
    line = line_of("ab", kms={"a": 0, "b": 8})
    send(line, "1", "a", "b", line_clock(line) - timedelta(minutes=minutes))
    assert ("160 km/h" in press(admin, "b", "ab", OUT).text) == asks


def test_a_coming_train_may_be_offered_onward_but_sending_it_on_asks(admin):
    line = line_of("ab", "bc", "cd")
    send(line, "1", "a", "b")
    offer = {"op": "A", "train": "1"}
    assert "on record between A and B" in press(admin, "c", "cd", offer).text
    assert press(admin, "b", "bc", offer).status_code == 204
    do(line, "c", "B", section="bc", train="1")
    assert "on record between A and B" in press(admin, "b", "bc", {"op": "C", "train": "1"}).text


def test_signing_off_with_a_train_under_way_asks(admin):
    line = line_of("ab")
    assert press(admin, "b", "", {"op": "sign_on"}).status_code == 204
    send(line, "1", "a", "b")
    assert "Still under way: 1." in press(admin, "b", "", {"op": "sign_off"}).text


def test_a_trainee_is_told_when_the_train_has_come(admin):
    line = line_of("ab", kms={"a": 0, "b": 8})
    send(line, "1", "a", "b", at("10:00"))
    for now, words in (("10:07", "Train 1 is still running"), ("10:08", "Train 1 is here")):
        pause_at(line, now)
        assert words in admin.get("/lines/line/posts/b/").text


def test_nobody_is_offered_a_sign_on_that_would_be_refused(client):
    line = new_line(kind="live")
    anna, bert = (new_person(name, line, "signaller") for name in ("anna", "bert"))
    work(line, "p1", "sign_on", rights_on(line.pk, anna))
    for person, post, why in ((anna, "p2", "Nobody holds both"), (bert, "p1", "must sign off")):
        page = sign_in(client, person).get(f"/lines/line/posts/{post}/").text
        assert (why in page, "Sign on at" in page) == (True, False)


def test_an_order_that_falls_to_the_station_master_is_shown_as_awaited(client):
    posts = [post | {"station": True} for post in description("telephone-double")["posts"]]
    line = new_line("telephone-double", posts=posts)
    anna = new_person("anna", line, "signaller")
    work(line, "p1", "sign_on", rights_on(line.pk, anna))
    do(line, "p1", "close_track", towards="p2", purpose="works_train")
    assert (
        "agreement of Post 2 is awaited" in sign_in(client, anna).get("/lines/line/posts/p1/").text
    )
    do(line, "p2", "agree_closing", towards="p2")
    do(line, "p1", "A", train="7", wrong_line=True)
    do(line, "p2", "B", train="7")
    page = client.get("/lines/line/posts/p1/").text
    assert "Awaited from the station master: Hand the driver an E.S. 422." in page
    assert "&quot;issue_order&quot;, &quot;train&quot;" not in page
