"""Robots and a closed track, under every block system and with a timetable running."""

import pytest

from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import enter
from blockbook.lines.models import Line
from blockbook.timetables import plan
from blockbook.timetables.progress import progress
from interlock import describe_section
from tests.railway import INSTRUCTOR, description, new_line
from tests.training.test_robots import EIGHT, by_hand, minute, minutes_of, run, staffed, train

pytestmark = pytest.mark.django_db
TWO_POSTS = ("telephone", "telephone-double", "coupled", "tied-telephone", "station")
SERIES = ("ns-1", "ns-2-split", "ns-3")
every_system = pytest.mark.parametrize("name", TWO_POSTS + SERIES)


class Railway:
    """Robots at every post, and three trains. The first is inside from minute 0 to minute 9."""

    def __init__(self, name):
        self.start, self.end = start, end = ("a", "b") if name in SERIES else ("p1", "p2")
        there, back = {start: 0, end: 9}, {end: 12, start: 21}
        trains = train("1", **there), train("2", **back), train("3", **{start: 24, end: 33})
        self.line = staffed(name, *trains)
        self.is_split, self.refusals = name == "ns-2-split", 0
        double = name in (*SERIES, "telephone-double")
        self.track = {"towards": end} if double else {}

    def step(self, at, post, op, **fields):
        by_hand(at, post, op, **self.track, **fields)

    def close(self, at, post, purpose, **fields):
        by_hand(at, post, "sign_on", acknowledged=True)
        if self.is_split:
            # Its robot has cleared for the train, and puts the signal back at the first refusal.
            proposal = {"op": "close_track", "post": post, "purpose": purpose} | self.track
            if not enter("line", INSTRUCTOR, [proposal], at=minute(at)).refusal:
                run(at)
                return
            self.refusals += 1
            run(at)
        self.step(at, post, "close_track", purpose=purpose, **fields)
        run(at)

    def reports(self):
        entries = self.line.entries.filter(op="report_out").order_by("seq")
        return [(entry.train, entry.post) for entry in entries]

    def runs_out(self, since, refusals=0):
        """Every train arrives once, and the robots leave nothing closed or standing."""
        for now in range(since, 180, 4):
            line = run(now)
            if all(each.arrived == 1 for each in progress(line, minute(now))):
                break
        else:
            pytest.fail(f"Deadlock: {describe_section(line.layout, snapshot_of(line).state, 's')}")
        line = run(now + 30)
        described = describe_section(line.layout, snapshot_of(line).state, "s")
        assert not any(t["closure"] or t["places"] for t in described["tracks"].values())
        assert described["authorities"] == []
        assert line.entries.filter(outcome="refused").count() == self.refusals + refusals


@every_system
def test_a_train_drawn_back_to_a_robot_takes_its_time_and_is_offered_again(name):
    railway = Railway(name)
    run(-1, 0)
    railway.close(2, railway.end, "comes_back")
    run(3, 4)
    assert railway.reports() == []
    run(15)
    assert railway.reports() == [("1", railway.start)]
    by_hand(15, railway.end, "sign_off")
    railway.runs_out(15)


def test_a_train_that_came_back_after_over_an_hour_is_still_offered_again():
    railway = Railway("telephone")
    run(-1, 0)
    railway.close(2, "p1", "comes_back")
    railway.step(70, "p1", "report_out", train="1", complete=True)
    by_hand(70, "p1", "sign_off")
    assert run(70, 72, 80, 90, 100, 110).entries.filter(op="D", train="1").count() == 1


@every_system
@pytest.mark.parametrize("end", ["start", "end"])
def test_a_robot_left_in_charge_sends_help_and_reopens(name, end):
    railway = Railway(name)
    post = getattr(railway, end)
    run(-1, 0)
    railway.close(2, post, "failed_train")
    by_hand(2, post, "sign_off")
    railway.runs_out(2)
    assert railway.reports() == [("1", post), ("HELP 1", post)]


def test_help_that_enters_at_the_robots_end_draws_the_train_there():
    railway = Railway("coupled")
    run(-1, 0)
    railway.close(2, "p2", "failed_train")
    run(30)
    railway.step(30, "p2", "admit", train="H", enters_at="p1", warned=True)
    run(35)
    assert railway.reports() == []
    run(46)
    assert railway.reports() == [("1", "p1"), ("H", "p1")]


@every_system
@pytest.mark.parametrize("purpose", ["works_train", "shunt"])
def test_a_robot_left_in_charge_has_the_works_train_or_shunt_back(name, purpose):
    railway = Railway(name)
    railway.close(-3, railway.start, purpose)
    railway.step(-2, railway.start, "admit", train="W")
    by_hand(-2, railway.start, "sign_off")
    run(-2, 0)
    assert railway.reports() == []
    railway.runs_out(1)
    assert railway.reports() == [("W", railway.start)]


@every_system
def test_a_works_train_that_is_not_reported_back_comes_out_at_the_far_end(name):
    railway = Railway(name)
    railway.close(-70, railway.start, "works_train")
    railway.step(-70, railway.start, "admit", train="W")
    run(-45)
    assert railway.reports() == []
    run(-10)
    assert railway.reports() == [("W", railway.end)]
    railway.step(-10, railway.start, "reopen_track")
    by_hand(-10, railway.start, "sign_off")
    railway.runs_out(-10)


@pytest.mark.parametrize(("until", "reopened"), [({}, 20), ({"until": minute(35).isoformat()}, 35)])
def test_a_robot_left_in_charge_ends_an_unused_closure_in_time(until, reopened):
    railway = Railway("telephone")
    railway.close(0, "p1", "works_train", **until)
    by_hand(0, "p1", "sign_off")
    assert minutes_of(run(*range(0, 40, 5)), "reopen_track") == [reopened]


@pytest.mark.parametrize("name", SERIES[1:])
@pytest.mark.parametrize("in_charge", ["a", "b"])
def test_a_planned_train_goes_on_sight_past_an_absent_post(name, in_charge):
    railway = Railway(name)
    railway.close(-2, in_charge, "absent_post")
    railway.step(0, in_charge, "admit", train="1", enters_at="a")
    by_hand(0, in_charge, "sign_off")
    railway.runs_out(0)
    assert minutes_of(railway.line, "report_out") == [36]
    assert railway.reports() == [("1", "b")]


@pytest.mark.parametrize("station", [False, True])
@pytest.mark.parametrize("name", ["telephone", "tied-telephone"])
def test_a_robot_hands_out_the_order_for_the_wrong_line_also_at_a_station(name, station):
    described = description(name)
    posts = [post | {"station": station} for post in described["posts"]]
    line = new_line(name, posts=posts, sections=[described["sections"][0] | {"track": "double"}])
    plan.store(line, EIGHT.date(), [train("1", p1=0, p2=3)])
    for post in ("p1", "p2"):
        line.robots.create(post=post, duty="timetable")
    by_hand(-2, "p2", "close_track", towards="p2", text="Renewing a rail.")
    assert minutes_of(run(-2, -1, 0, 3), "issue_order", "C", "D") == [-1, 0, 3]
    assert line.entries.get(op="issue_order").record.role == ("signaller", "supervisor")[station]


@every_system
def test_robots_make_way_when_a_proposal_meets_their_offer(name):
    railway = Railway(name)
    proposal = {"op": "close_track", "post": railway.end, "purpose": "works_train"} | railway.track
    if name not in SERIES:
        by_hand(-1, railway.end, "sign_on")
    run(-1)
    assert enter("line", INSTRUCTOR, [proposal], at=minute(-1)).refusal
    # The offer is taken back, or the signal put to danger.
    now = 2
    line = run(*range(-1, now + 1))
    assert line.entries.filter(op="cancel").count() == (name not in SERIES)
    assert not enter("line", INSTRUCTOR, [proposal], at=minute(now)).refusal
    if name not in SERIES:
        by_hand(now, railway.end, "sign_off")
    railway.runs_out(now, refusals=1)


def test_robots_do_not_hold_back_for_ever():
    railway = Railway("telephone")
    by_hand(-1, "p2", "sign_on")
    run(-1)
    enter("line", INSTRUCTOR, [{"op": "close_track", "post": "p2", "text": "x"}], at=minute(-1))
    run(-1)
    by_hand(0, "p2", "sign_off")
    assert minutes_of(run(0, 5, 10, 12), "A") == [-1, 12]
    railway.runs_out(12, refusals=1)


def test_a_robot_sends_no_help_while_traffic_is_stopped():
    railway = Railway("telephone")
    run(-1, 0)
    by_hand(1, "p1", "stop_traffic", reason="other")
    railway.step(2, "p1", "close_track", purpose="failed_train")
    assert minutes_of(run(2, 10), "admit") == []
    by_hand(11, "p1", "resume_traffic", text="The line has been walked.")
    railway.runs_out(11)
    assert minutes_of(Line.objects.get(), "admit") == [11]
