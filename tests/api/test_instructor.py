"""Mishaps, the works train and the report on a trainee."""

from blockbook.training.robot_posts import place_robots
from interlock import Role
from tests.api.calls import OFFER, Api, bearer, problem
from tests.railway import INSTRUCTOR, work

TRAINING = "/lines/line/training/"
MISHAPS, WORKS, REPORT = (TRAINING + end for end in ("mishaps/", "works-train/", "report/"))


def test_a_mishap_is_followed_into_the_report_of_its_run(api, line):
    sprung = api.post(MISHAPS, {"kind": "telephone", "post": "p1"}).json()
    assert (sprung["section"], sprung["stage"]) == ("s", "showing")
    assert sprung["armed_at"][-6:] == api.get("/lines/line/state/").json()["clock"][-6:]
    noticed = work(line, "p1", "report_fault", part="telephone", text="Dead.")
    (listed,) = api.rows(MISHAPS)
    assert (listed["stage"], listed["noticed_seq"]) == ("noticed", noticed.seq)
    assert api.get(REPORT + "?post=p1").json()["mishaps"] == [listed]
    assert api.get(REPORT + "?post=p2").json()["mishaps"] == []
    api.post("/lines/line/fresh-start/", {"time": "06:00"})
    latest = api.get(REPORT + "?post=p1").json()
    assert (latest["run"], latest["mishaps"]) == (2, [])
    assert api.get(REPORT + "?post=p1&run=1").json()["figures"]["faults"] == 1


def test_each_kind_is_sprung_once_and_withdrawn(api, line):
    for body in (
        {"kind": "419 b", "post": "p1", "section": "s"},
        {"kind": "clock", "post": "p2", "minutes": -3},
        {"kind": "train", "section": "s"},
    ):
        sprung = api.post(MISHAPS, body).json()
        assert sprung == sprung | body
        problem(api.post(MISHAPS, body), 400)
        assert api.post(f"{MISHAPS}{sprung['id']}/withdraw/", {}).json()["stage"] == "withdrawn"
    assert api.column(MISHAPS + "?limit=2", "stage") == ["withdrawn"] * 3


def test_bad_input_names_its_field(api, line):
    for body, field in [
        ({"kind": "flood"}, "kind"),
        ({"kind": "bell"}, "post"),
        ({"kind": "bell", "post": "p9"}, "post"),
        ({"kind": "bell", "post": "p1", "minutes": 10**9}, "minutes"),
        ({"kind": "clock", "post": "p1", "minutes": 1}, "minutes"),
        ({"kind": "train", "section": "t"}, "section"),
        ({"kind": "train", "section": "s", "train": "9"}, "train"),
    ]:
        assert problem(api.post(MISHAPS, body), 400)["field"] == field
    assert api.rows(MISHAPS) == []
    for query, field in [("p9", "post"), ("p1&run=2", "run"), ("p1&first=0001-01-01", "first")]:
        assert problem(api.get(f"{REPORT}?post={query}"), 400)["field"] == field
    assert api.get(REPORT + "?post=p1&last=9999-12-31").json()["mishaps"] == []


def test_a_works_train_is_proposed_once_for_a_key(api, line):
    refused = problem(api.post(WORKS, {}), 409)
    assert (refused["code"], "robot" in refused["detail"]) == ("no_free_track", True)
    problem(Api(bearer(Role.SIGNALLER, line, ["p1"])).post(WORKS, {}), 403)
    place_robots(line, INSTRUCTOR, {}, "answering")
    key = {"Idempotency-Key": "k"}
    first, again = api.post(WORKS, {}, **key), api.post(WORKS, {}, **key)
    assert (first.status_code, first.json()) == (201, again.json())
    assert [entry["op"] for entry in first.json()["entries"]] == ["sign_on", "close_track"]
    assert api.rows("/lines/line/journal/") == first.json()["entries"]
    problem(api.post("/lines/line/operations/", OFFER, **key), 422)
