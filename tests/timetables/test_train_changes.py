"""One train is added, retimed or cancelled on the page."""

import pytest

from blockbook.timetables import plan
from blockbook.timetables.presenters import reading_on
from tests.railway import new_person
from tests.supervision.lines import line_of
from tests.timetables.planning import DAY, store, train

PAGE = f"/lines/line/timetable/{DAY}/train/"


@pytest.fixture
def line(db, client):
    line = line_of("ab", "bc")
    store(line, train("1/2", "a 10:00", "c 10:20"), train("3", "a 23:50", "c 23:59"))
    client.force_login(new_person("planner", line, "supervisor"))
    return line


def filled(page):
    """What a browser would send from this page."""
    form = page.context["form"]
    parts = (form, form.rows.management_form, *form.rows)
    values = {field.html_name: field.value() for part in parts for field in part}
    return {name: "" if value is None else value for name, value in values.items()}


def opened(client, number=""):
    return filled(client.get(PAGE, {"number": number}))


def sent(client, number, fields, /, **changes):
    changes = {name.replace("_", "-"): value for name, value in changes.items()}
    return client.post(PAGE, fields | changes, query_params={"number": number}, follow=True)


def day_of(line):
    return {
        each.number: " ".join(c.post + reading_on(line.layout, DAY, c.leaves) for c in each.calls)
        for each in plan.planned(line, DAY)
    }


def test_two_people_change_different_trains_at_once(client, line):
    one, other = opened(client, "1/2"), opened(client, "3")
    sent(client, "1/2", one, later="-5", calls_2_post="b", calls_2_arrival="10.10")
    sent(client, "3", other, calls_1_arrival="0:10", calls_1_departure="")
    assert day_of(line) == {"1/2": "a09:55 b10:05 c10:15", "3": "a23:50 c24:10"}


@pytest.mark.parametrize("first", [{"later": "5"}, {"take-off": ""}])
def test_the_second_to_change_a_train_is_told_and_keeps_what_was_typed(client, line, first):
    fields = opened(client, "1/2")
    sent(client, "1/2", fields, **first)
    after_the_first = day_of(line)
    refused = sent(client, "1/2", fields, later="30")
    assert (refused.status_code, day_of(line)) == (409, after_the_first)
    sent(client, "1/2", filled(refused))
    assert day_of(line)["1/2"] == "a10:30 c10:50"


def test_a_form_that_is_sent_twice_moves_the_train_once(client, line):
    fields = opened(client, "1/2")
    assert [sent(client, "1/2", fields, later="5").status_code for _ in "12"] == [200, 409]
    assert day_of(line)["1/2"] == "a10:05 c10:25"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "meet on the single track"),
        ({"number": "3"}, "already has a train 3"),
        ({"calls_1_arrival": "9:50"}, "earlier than 10:00"),
        ({"calls_1_arrival": "10.1"}, "Write a time as"),
        ({"calls_1_arrival": ""}, "two stations or more"),
        ({"calls_1_post": ""}, "The station is missing"),
        ({"calls_1_post": "b"}, "at the same station"),
        ({"calls_1_post": "nowhere"}, "Correct the calls"),
    ],
)
def test_adding_a_train(client, line, changes, words):
    new = {"number": "p 2", "calls_0_post": "b", "calls_0_departure": "10:00"}
    new |= {"calls_1_post": "a", "calls_1_arrival": "10:10"}
    assert words in sent(client, "", opened(client), **new | changes).text
    assert day_of(line).get("P 2") == (None if changes else "b10:00 a10:10")


def test_a_late_train_that_is_retyped_past_midnight_stays_in_that_night(line, client):
    retyped = {"23:50": "0:07", "23:59": "0:16"}
    sent(client, "3", {name: retyped.get(was, was) for name, was in opened(client, "3").items()})
    assert day_of(line)["3"] == "a24:07 c24:16"
