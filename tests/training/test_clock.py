import json
from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from blockbook.inquiry.period import last_day
from blockbook.people.rights import rights_on
from blockbook.timetables import plan
from interlock import Role
from tests.api.calls import Api, bearer, problem
from tests.railway import new_person, work

CLOCK, ROBOTS, PAGE = "/lines/line/clock/", "/lines/line/robots/", "/lines/line/training/"


@pytest.fixture
def api(line):
    return Api(bearer())


@pytest.fixture
def page(line, client):
    client.force_login(new_person("instructor", is_admin=True))
    return client


@pytest.fixture
def wait(monkeypatch):
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda **how_long: now.insert(0, now[0] + timedelta(**how_long))


def test_the_clock_runs_fast_pauses_and_keeps_its_day_over_several_real_ones(api, wait):
    api.post(CLOCK, {"time": "2019-03-19T22:00", "rate": 6})
    wait(minutes=10)
    assert api.post(CLOCK, {"paused": True}).json()["time"] == "2019-03-19T23:00:00+01:00"
    wait(days=3)
    assert api.get(CLOCK).json() == {"time": "2019-03-19T23:00:00+01:00", "rate": 6, "paused": True}
    assert api.post(CLOCK, {"time": "6u05"}).json()["time"] == "2019-03-19T06:05:00+01:00"
    assert api.post(CLOCK, {"time": "2031-06-01T06:00Z"}).json()["time"].startswith("2031-06-01T08")


@pytest.mark.parametrize(
    "body",
    [
        *({"rate": rate} for rate in (65, 0.4, "nan")),
        *({"time": time} for time in ("25:00", "1900-06-01T08:00", "9999-12-31T23:59")),
        *({"paused": "perhaps"}, {"pause": True}),
    ],
)
def test_a_bad_setting_names_its_field_and_changes_nothing(api, line, body):
    assert problem(api.post(CLOCK, body), 400)["field"] in body
    line.refresh_from_db()
    assert line.clock_showed is None


def test_only_an_instructor_and_only_on_a_training_line(api, line, live_line, client):
    signaller = Api(bearer(Role.SIGNALLER, line, ["p1"]))
    assert signaller.get(CLOCK).status_code == 200
    for route, body in (("clock", {"rate": 2}), ("robots", {"others": "answering"})):
        problem(signaller.post(f"/lines/line/{route}/", body), 403)
        problem(api.post(f"/lines/live/{route}/", body), 403)
    client.force_login(new_person("trainee", line, "signaller"))
    assert {client.get(PAGE).status_code, client.get(PAGE + "report/").status_code} == {403}


def test_screens_hear_of_a_pause_and_joining_alters_nothing(api, page, wait):
    version = page.get("/dashboard/")["Blockbook-Version"]
    before = api.post(CLOCK, {"rate": 6, "paused": True}).json()
    heard = json.loads(page.get("/lines/line/live/").text.partition("data: ")[2].splitlines()[0])
    assert (heard["rate"], heard["paused"], heard["pulse"]) == (6, True, 1)
    all_lines = page.get("/dashboard/", headers={"Blockbook-Version": version})
    for shown in (all_lines, page.get("/lines/line/posts/p1/")):
        assert "<span data-rate>×6</span> <span data-paused>paused" in shown.text
    assert api.get(CLOCK).json() == before


def test_the_button_goes_to_just_before_the_first_train(api, page, line, wait):
    press = {"deed": "pace", "first_train": "yes"}
    assert "has no timetable" in page.post(PAGE, press).text
    leaves = datetime(2019, 3, 19, 4, 30, tzinfo=UTC)
    calls = plan.Call("p1", None, leaves), plan.Call("p2", leaves + timedelta(minutes=8), None)
    plan.store(line, leaves.date(), [plan.Train("7", calls)])
    assert "19 Mar 2019 05:28" in page.get(PAGE).text
    page.post(PAGE, press)
    assert api.get(CLOCK).json()["time"] == "2019-03-19T05:28:00+01:00"


def test_pages_open_on_the_lines_day_after_the_clock_is_set_back(api, page, line):
    work(line, "p1", "remark", text="Before.")
    api.post(CLOCK, {"time": "2019-03-19T08:00"})
    line.refresh_from_db()
    assert page.get("/lines/line/dashboard/").context["days"].shown == date(2019, 3, 19)
    work(line, "p1", "A", train="7")
    assert last_day(line) == date(2019, 3, 19)
    for path in ("dashboard/", "figures/", "training/report/", "posts/p1/books/block/"):
        assert "2019-03-19" in page.get(f"/lines/line/{path}").text, path


def test_robots_are_placed_shown_and_taken_over(api, page):
    placed = api.post(ROBOTS, {"posts": {"p1": "none"}, "others": "timetable"}).json()
    assert placed == {"robots": [{"post": "p2", "duty": "timetable", "working": True}]}
    for posts in ({"p1": "answering", "p9": "none"}, {"p1": "dancing"}, {"p1": []}):
        problem(api.post(ROBOTS, {"posts": posts}), 400)
    assert api.get(ROBOTS).json() == placed
    assert ">Robot<" in page.get("/lines/line/dashboard/").text
    assert "Take over this post" in page.get("/lines/line/posts/p2/").text
    assert "Take over this post" not in page.get("/lines/line/posts/p1/").text
    steps = json.dumps([{"op": "sign_on", "acknowledged": True}])
    assert page.post("/lines/line/posts/p2/operation/", {"steps": steps}).status_code == 204
    assert api.get(ROBOTS).json()["robots"][0]["working"] is False
    assert ">Robot<" not in page.get("/lines/line/dashboard/").text
    page.post(PAGE, {"deed": "others", "post": "p2", "duty": "answering"})
    assert [robot["post"] for robot in api.get(ROBOTS).json()["robots"]] == ["p1"]


def test_who_holds_one_end_is_not_invited_to_take_the_other(line, client):
    client.force_login(admin := new_person("admin", is_admin=True))
    line.robots.create(post="p2", duty="answering")
    work(line, "p1", "sign_on", rights_on(line.pk, admin))
    assert "Take over this post" not in client.get("/lines/line/posts/p2/").text
