"""Where no departure is reported, a train is taken to leave on its acceptance."""

import pytest
from django.urls import reverse

from blockbook.alerts.watchdog_alerts import watch
from blockbook.books.register import Selection, register
from blockbook.inquiry.figures import figures
from blockbook.inquiry.period import Period
from blockbook.lines.models import Line
from blockbook.supervision.graph_points import points_of
from blockbook.timetables import plan
from blockbook.timetables.progress import progress
from blockbook.training import mishaps
from tests.railway import INSTRUCTOR, description, new_line, new_person
from tests.training.test_robots import EIGHT, by_hand, minute, minutes_of, run, staffed, train

pytestmark = pytest.mark.django_db
SHORT, DAY = "zugmeldung-short", EIGHT.date()


def planned(*trains, name=SHORT, **changes):
    plan.store(new_line(name, **changes), DAY, trains)


def accepted(at, sender="p1", receiver="p2", **where):
    by_hand(at, sender, "offer", train="1", **where)
    by_hand(at, receiver, "accept", train="1", **where)


def at(number):
    moment = minute(number)
    Line.objects.update(clock_showed=moment, clock_set_at=moment, clock_paused=True)
    return Line.objects.get()


def drawn():
    return [[(p.post, p.time) for p in each.points] for each in points_of(at(30), DAY).runs]


def page(client, path):
    client.force_login(new_person("instructor", is_admin=True))
    return client.get(f"/lines/line/{path}").content.decode()


def test_a_robots_train_takes_three_messages_and_its_running_time():
    staffed(SHORT, train("1", p1=2, p2=7))
    line = run(*range(9))
    assert minutes_of(line, "offer", "accept", "depart", "report_back") == [1, 1, 7]
    assert drawn() == [[("p1", minute(1)), ("p2", minute(7))]]
    for post in ("", "p1", "p2"):
        found = figures(line, Period(DAY, DAY), post)
        assert (found.trains, found.sections[0].trains, found.sections[0].running) == (1, 1, None)


def test_an_accepted_train_is_neither_early_nor_proposed_again_until_it_is_cancelled():
    planned(train("1", p1=4, p2=9))
    accepted(0)
    (followed,) = progress(at(1), minute(1))
    assert (followed.next_leg, followed.deviation(minute(1)).total_seconds()) == (None, 0)
    by_hand(2, "p1", "cancel", train="1")
    (followed,) = progress(at(2), minute(2))
    assert (followed.entered, followed.setback, drawn()) == (0, "cancelled", [])


def test_the_board_does_not_call_it_unreported(client):
    planned(train("1", p1=0, p2=5))
    accepted(3)
    at(4)
    shown = page(client, "posts/p2/")
    assert "free to leave Adorf since 08:03" in shown
    assert "not yet reported" not in shown


def test_a_departure_that_is_reported_all_the_same_counts():
    planned()
    accepted(0)
    by_hand(2, "p1", "depart", train="1")
    by_hand(7, "p2", "report_back", train="1", complete=True)
    assert drawn() == [[("p1", minute(2)), ("p2", minute(7))]]
    assert figures(at(9), Period(DAY, DAY)).sections[0].running.median.seconds == 300


def test_a_train_that_is_accepted_onward_leaves_only_once_it_has_come():
    given = description(SHORT)
    onward = given["sections"][0] | {"id": "t", "posts": ["p2", "p3"]}
    posts, sections = [*given["posts"], {"id": "p3", "km": 10}], [*given["sections"], onward]
    planned(train("1", p1=0, p2=3, p3=6), posts=posts, sections=sections)
    Line.objects.get().robots.create(post="p3", duty="answering")
    accepted(0, section="s")
    by_hand(1, "p2", "offer", train="1", section="t")
    run(*range(1, 10))
    by_hand(10, "p2", "report_back", train="1", complete=True, section="s")
    assert minutes_of(run(*range(10, 15)), "report_back") == [10, 13]
    assert drawn() == [[(p, minute(m)) for p, m in (("p1", 0), ("p2", 10), ("p2", 10), ("p3", 13))]]


def test_it_becomes_overdue():
    planned(limits={"running_minutes": 10})
    accepted(0)
    for number, kinds in ((9, []), (11, ["train_overdue"])):
        watch(line := at(number))
        assert [alert.kind for alert in line.alerts.open()] == kinds


def test_robots_fetch_it_when_it_fails():
    line = staffed(SHORT, train("1", p1=0, p2=3))
    mishaps.fail_train(line, INSTRUCTOR, "s")
    line = run(*range(8))
    assert minutes_of(line, "report_back") == []
    assert minutes_of(line, "depart", "agree_closing") == [0, 5]


@pytest.mark.parametrize(("op", "outcome"), [("accept", "under_way"), ("cancel", "cancelled")])
def test_an_offer_that_waits_keeps_its_row_of_the_register(op, outcome):
    planned(train("1", p1=0, p2=5))
    by_hand(0, "p1", "offer", train="1")
    by_hand(0, "p2", "refuse", train="1")
    by_hand(4, "p2" if op == "accept" else "p1", op, train="1")
    (row,) = register(Selection.of(at(5), DAY, DAY))
    assert (row.outcome, row.entered, row.remarks[0].text) == (
        outcome,
        None,
        "told to wait at 08:00",
    )
    assert row.answer.time == ("08:04" if op == "accept" else "08:00")
    assert progress(at(5), minute(5))[0].setback != "refused"


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("zugmeldung", ["offered", "answer", "entered", "out"]),
        (SHORT, ["offered", "answer", "out"]),
        ("zugmeldung-double", ["entered", "out"]),
    ],
)
def test_the_register_has_the_columns_that_the_section_fills(client, name, columns):
    staffed(name, train("1", p1=0, p2=3))
    run(0, 3)
    client.force_login(new_person("instructor", is_admin=True))
    (sheet,) = client.get(reverse("train-register", args=["line"]), {"since": DAY}).context[
        "sheets"
    ]
    assert list(sheet.columns) == columns
