import re

import pytest

from tests.railway import new_person
from tests.supervision.lines import do, line_of, run

pytestmark = pytest.mark.django_db
PAGE = "/lines/line/dashboard/"


def signed_in(client, line, *roles):
    person = new_person("-".join(["a", *roles]), line, *roles)
    client.force_login(person, "django.contrib.auth.backends.ModelBackend")
    return person


def kinds(page):
    return re.findall(r'data-kind="(\w+)"', page.text)


@pytest.mark.parametrize(
    ("role", "buttons"),
    [
        ("viewer", set()),
        ("supervisor", {"Acknowledge", "Resume traffic"}),
        ("technician", {"Record the repair"}),
    ],
)
def test_alerts_come_worst_first_with_the_buttons_of_ones_role(client, role, buttons):
    line = line_of("ab")
    do(line, "a", "report_fault", part="<b>bell")
    do(line, "b", "stop_traffic", reason="obstruction")
    signed_in(client, line, role)
    page = client.get(PAGE)
    assert kinds(page) == ["traffic_stopped", "fault"]
    assert "<b>bell" not in page.text
    every = ("Acknowledge", "Resume traffic", "Record the repair")
    assert {label for label in every if f">{label}</button>" in page.text} == buttons


def test_somebody_without_a_role_sees_nothing(client):
    do(line := line_of("ab"), "a", "report_fault")
    signed_in(client, line)
    assert client.get(PAGE).status_code == 403
    page = client.get("/dashboard/")
    assert (kinds(page), "data-line=" in page.text) == ([], False)


@pytest.mark.parametrize("day", ["soon", "2025-02-30", "0001-01-01", "9999-12-31"])
def test_a_bad_day_is_named(client, day):
    signed_in(client, line_of("ab"), "viewer")
    assert "That day cannot be shown." in client.get(PAGE, {"day": day}).text


def test_the_graph_opens_on_the_latest_traffic_and_leads_to_the_day_before(client):
    line = line_of("ab")
    run(line, "7", "a", "b", "2025-03-10T10:00+01:00")
    run(line, "8", "b", "a", "2025-03-19T10:00+01:00")
    signed_in(client, line, "viewer")
    page = client.get(PAGE).text
    assert re.findall(r'data-train="(\w+)"', page) == ["8"]
    assert 'href="?day=2025-03-10" rel="prev"' in page
    run(line, "9", "a", "b", "2025-03-19T11:00+01:00")
    assert re.findall(r'data-train="(\w+)"', client.get(PAGE).text) == ["8", "9"]
    assert 'data-train="7"' in client.get(PAGE, {"day": "2025-03-10"}).text


def test_all_lines_are_sent_again_only_when_something_has_changed(client, monkeypatch):
    one, two = line_of("ab"), line_of("xy", id="two")
    signed_in(client, one, "supervisor").appointments.create(line=two, role="viewer")
    moment = do(one, "a", "report_fault").record.recorded_at
    monkeypatch.setattr("django.utils.timezone.now", lambda: moment)

    def after(page):
        return client.get("/dashboard/", headers={"Blockbook-Version": page["Blockbook-Version"]})

    page = client.get("/dashboard/")
    assert after(page).status_code == 204
    do(two, "x", "stop_traffic", reason="other")
    assert kinds(page := after(page)) == ["traffic_stopped", "fault"]
    assert page.text.count(">Acknowledge</button>") == 1
    client.post(f"/lines/line/alerts/{one.alerts.get().pk}/acknowledge/")
    assert "Acknowledged by A Supervisor" in after(page).text


def test_an_alert_gives_the_place_and_the_reporters_words(client):
    line = line_of("ab")
    do(line, "b", "stop_traffic", reason="obstruction", km=3.25, text="A <cow> on the line")
    signed_in(client, line, "viewer")
    for address in (PAGE, "/dashboard/"):
        page = client.get(address).text
        assert "<q>A &lt;cow&gt; on the line</q>" in page
        assert "km 3.25 · Reported from B" in page


@pytest.mark.parametrize(
    ("route", "trains"), [("1", ["7"]), ("2", ["8"]), *((bad, ["7", "8"]) for bad in "03x")]
)
def test_the_graph_shows_one_route_on_request(client, route, trains):
    line = line_of("ab", "bc", "bx")
    run(line, "7", "a", "b", "2025-03-19T10:00+01:00")
    run(line, "8", "b", "x", "2025-03-19T11:00+01:00")
    run(line, "9", "b", "x", "2025-03-20T11:00+01:00")
    signed_in(client, line, "viewer")
    page = client.get(PAGE, {"route": route, "day": "2025-03-19"}).text
    assert re.findall(r'data-train="(\w+)"', page) == trains
    assert ("There is no such route" in page) == (len(trains) == 2)
    assert f'href="?route={route}&amp;day=2025-03-20"' in page
