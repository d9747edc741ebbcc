"""Where a meeting's parts meet: the fresh start, guests, the hall's clock, and putting it away."""

from datetime import UTC, date, datetime

import pytest
from django.apps import apps
from django.db import connection
from django.test import Client
from django.utils import timezone

from blockbook.diagram.line_diagram import draw
from blockbook.editor.file_form import LineFromFileForm
from blockbook.hall_clocks import keeper, switches
from blockbook.journal.archiving import archive, bring_back
from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import verify
from blockbook.lines.models import Line
from blockbook.meetings import codes
from blockbook.training import robots
from blockbook.training.fresh_start import fresh_start
from blockbook.training.leftovers import leftovers
from interlock import at_rest
from tests.api.calls import Api, bearer
from tests.meetings.layouts import survey
from tests.meetings.test_guests import DESK, holders, joined, signed_in
from tests.railway import INSTRUCTOR, new_line, new_person, work

pytestmark = pytest.mark.django_db

OFFER, ACCEPT = ("p1", "offer", {"train": "101"}), ("p2", "accept", {"train": "101"})
BY_THREE_MESSAGES = [OFFER, ACCEPT, ("p2", "report_back", {"train": "101", "complete": True})]
WAITING_OFFER = [OFFER, ("p2", "refuse", {"train": "101"})]
CLOSED_TRACK = [("p1", "close_track", {"text": "Soldering."}), ("p2", "agree_closing", {})]
BAD_TRACK = [("p1", "report_bad_track", {"km": 3})]
ORDER = [OFFER, ACCEPT, ("p1", "issue_order", {"form": "422", "train": "101", "signal": "block"})]
SWITCHED_OUT = [
    ("m", "propose_switch", {"towards": "b"}),
    *((post, "agree_switch", {"towards": "b", "subject": "m"}) for post in "an"),
    ("m", "switch_out", {"towards": "b"}),
]


def take(line, steps):
    for post, op, fields in steps:
        entry = work(line, post, op, **fields)
        assert not entry.record.refused, entry.wording
    line.refresh_from_db()


@pytest.mark.parametrize(
    ("name", "steps", "named"),
    [
        ("zugmeldung-short", WAITING_OFFER, "101"),
        ("zugmeldung-short", CLOSED_TRACK, "closed"),
        ("zugmeldung-short", BAD_TRACK, "bad track"),
        ("zugmeldung-short", ORDER, "422"),
        ("ns-2", SWITCHED_OUT, "Station A"),
    ],
    ids=["waiting offer", "closed track", "bad track", "standing order", "switched out"],
)
def test_a_fresh_start_names_it_clears_it_and_lets_it_happen_again(name, steps, named):
    line = new_line(name, kind="meeting")
    organiser = signed_in(new_person("olga", is_admin=True))
    post = steps[0][0]
    take(line, steps)
    assert named.casefold() in " ".join(leftovers(line)).casefold()

    fresh_start(line, INSTRUCTOR, "06:00")
    assert (snapshot_of(line).state, leftovers(line)) == (at_rest(line.layout), [])
    for page in (f"posts/{post}/", "dashboard/", f"posts/{post}/books/block/?run=1"):
        assert organiser.get(f"/lines/line/{page}").status_code == 200
    take(line, steps)
    assert verify(line.pk).seq == 2 * len(steps) + 1


def test_an_offer_that_waited_is_not_accepted_in_the_next_run():
    line = new_line("zugmeldung-short", kind="meeting")
    bert = joined(codes.issue(line), "Bert", "p2")
    take(line, WAITING_OFFER)
    assert "put-off" in bert.get("/lines/line/posts/p2/").text
    fresh_start(line, INSTRUCTOR, "06:00")
    assert "put-off" not in bert.get("/lines/line/posts/p2/").text
    assert work(line, "p2", "accept", train="101").record.refused
    take(line, BY_THREE_MESSAGES)
    rows = Api(bearer()).get("/lines/line/books/register/?run=2").json()["rows"]
    assert [(row["train"], row["standing"]) for row in rows] == [("101", "arrived")]
    assert holders(line) == {"p2": "[guest] Bert"}


def busy_meeting():
    """Returns the line, its code and a guest's browser. No keeper runs, so no socket is opened."""
    line = new_line("zugmeldung-short", kind="meeting")
    code = codes.issue(line)
    anna = joined(code)
    joined(code, "Bert", "p2").post("/sign-out/")
    switches.follow(line, INSTRUCTOR, "mrclock", "Hall")
    switches.serve(line, INSTRUCTOR, "Displays")
    take(line, BY_THREE_MESSAGES)
    fresh_start(line, INSTRUCTOR, "06:00")
    take(line, WAITING_OFFER)
    line.clock_stop_requests.create(actor="guest:1", name="Anna", reason="Derailed.")
    return line, code, anna


def test_a_deleted_meeting_leaves_nothing_and_its_guests_are_strangers_to_the_next():
    def counts():
        kept = (model for model in apps.get_models() if model._meta.app_label != "sessions")
        return {model: model._base_manager.count() for model in kept}

    organiser = signed_in(new_person("olga", is_admin=True))
    before = counts()
    line, code, anna = busy_meeting()
    organiser.post("/lines/line/delete/", {"name": line.name, "stamp": line.stamp})
    connection.check_constraints()
    assert counts() == before

    codes.issue(new_line("zugmeldung-short", kind="meeting"))
    assert Client().get(code.path()).status_code == 404
    assert "sign-in" in anna.get(DESK).url


def test_an_archived_meetings_code_lets_nobody_in_until_it_is_brought_back():
    line, code, anna = busy_meeting()
    archive(line.pk, INSTRUCTOR)
    assert Client().post(code.path(), {"name": "Cora", "post": "p2"}).status_code == 404
    assert "This line is archived" in anna.get(DESK).text
    assert not line.guests.filter(name="Cora").exists()
    bring_back(line.pk, INSTRUCTOR)
    joined(code, "Cora", "p2")
    assert holders(line) == {"p1": "[guest] Anna", "p2": "[guest] Cora"}


def test_an_archived_meeting_gives_up_the_halls_clock_and_its_names():
    line, _code, anna = busy_meeting()
    archive(line.pk, INSTRUCTOR)
    assert not keeper.is_wanted()
    next_year = new_line(id="next", kind="meeting")
    switches.check_following("mrclock", "Displays")
    for name in ("Hall", "Displays"):
        switches.serve(next_year, INSTRUCTOR, name)
    assert "not heard yet" not in anna.get(DESK).text

    bring_back(line.pk, INSTRUCTOR)
    clock = Api(bearer()).get("/lines/line/clock/").json()
    assert (clock["paused"], {"follow", "serve"} & set(clock)) == (True, set())
    assert not Line.objects.get(pk="line").clock_stop_requests.exists()


def test_a_meetings_next_steps_lead_to_its_clock_and_ask_for_no_accounts():
    new_line("zugmeldung-short", kind="meeting")
    page = signed_in(new_person("olga", is_admin=True)).get("/lines/line/").text
    assert "Set the clock" in page
    assert "Add people" not in page
    assert "Print QR codes" not in page


@pytest.mark.parametrize(
    ("zone", "day"), [("", 2), ("America/Denver", 1), ("Asia/Tokyo", 2), ("Mars", 1), ("/", 1)]
)
def test_a_file_is_proposed_for_today_in_the_proposed_time_zone(monkeypatch, zone, day):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 6, 1, 23, 30, tzinfo=UTC))
    assert LineFromFileForm(survey(), zone=zone)["date"].value() == date(2026, 6, day)


def test_a_robot_gives_a_train_its_running_time_also_when_the_clock_runs():
    line = new_line("zugmeldung-short", kind="meeting")
    line.robots.create(post="p2", duty="answering")
    take(line, [OFFER])
    robots.work(line)
    assert line.entries.latest("seq").op == "accept"


def test_an_accepted_model_train_is_under_way_and_no_desk_claims_to_see_it(client):
    line = new_line("zugmeldung-short", kind="meeting")
    take(line, [OFFER, ACCEPT])
    assert draw(line.layout, snapshot_of(line).state).trains == ["101"]
    client.force_login(new_person("organiser", is_admin=True))
    assert "report only what you have seen" in client.get("/lines/line/posts/p2/").text


def test_an_archived_desk_says_so_and_offers_no_step(client):
    line = new_line("zugmeldung-short", kind="meeting")
    client.force_login(new_person("organiser", is_admin=True))
    archive(line.pk, INSTRUCTOR)
    changed = client.get("/lines/line/posts/p1/", headers={"Blockbook-Held": ""}).json()["html"]
    assert "is archived" in changed
    assert "Offer train" not in changed


def test_the_organiser_is_told_when_the_clock_has_left_the_timetables_day(client):
    line = new_line("zugmeldung-short", kind="meeting")
    line.timetables.create(day=date(2020, 1, 1), trains="[]")
    client.force_login(new_person("organiser", is_admin=True))
    assert "on a day without a timetable" in client.get("/lines/line/").text
