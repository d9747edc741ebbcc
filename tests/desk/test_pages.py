import json

import pytest
from django.core.management import CommandError, call_command

from blockbook.demo.morning import open_demo_line
from blockbook.journal.verification import verify
from tests.railway import Cast, work

pytestmark = pytest.mark.django_db

DESK = "/lines/line/posts/p1/"
PAGES = [
    "/lines/line/",
    DESK,
    f"{DESK}books/block/",
    "/lines/line/sections/s/",
    "/lines/line/live/",
]


@pytest.fixture
def cast(line):
    return Cast.on(line)


@pytest.fixture
def as_(client):
    def sign_in(person):
        client.force_login(person, "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


def press(client, *steps, **typed):
    return client.post(f"{DESK}operation/", {"section": "s", "steps": json.dumps(steps), **typed})


@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_for_those_with_a_role_on_the_line(client, as_, cast, path):
    assert client.get(path).url.startswith("/sign-in/")
    assert as_(cast.outsider).get(path).status_code == 403
    assert as_(cast.viewer).get(path).status_code == 200


def test_a_viewer_is_offered_nothing_and_can_enter_nothing(as_, cast, line):
    assert 'name="steps"' not in as_(cast.viewer).get(DESK).text
    assert press(as_(cast.viewer), {"op": "A"}, train="7").status_code == 403
    assert line.entries.count() == 1


def test_a_signaller_must_sign_on_first(as_, cast):
    answer = press(as_(cast.signaller_1), {"op": "A"}, train="7")
    assert (answer.status_code, "Sign on first" in answer.text) == (403, True)


def test_a_step_from_an_outdated_page_is_not_entered_but_a_stop_is(as_, cast, line):
    work(line, "p2", "A", train="8")
    client = as_(cast.administrator)
    assert press(client, {"op": "B", "train": "8"}, seen=0).status_code == 412
    assert press(client, {"op": "stop_traffic", "reason": "other"}, seen=0).status_code == 204


def test_a_mistyped_time_is_named_and_nothing_is_entered(as_, cast, line):
    answer = press(as_(cast.administrator), {"op": "A"}, train="7", time="25.00")
    assert (answer.status_code, "Time: “25.00”" in answer.text) == (400, True)
    assert line.entries.count() == 1


@pytest.mark.parametrize("steps", ["", "[]", "[1]", '[{"op": []}]', '[{"op": "fly"}]', "[" * 5000])
def test_a_garbled_button_is_a_bad_request(as_, cast, steps):
    answer = as_(cast.administrator).post(f"{DESK}operation/", {"section": "s", "steps": steps})
    assert answer.status_code == 400


def test_a_refused_movement_offers_to_stop_traffic(as_, cast):
    answer = press(as_(cast.administrator), {"op": "train_enters"}, train="7")
    assert (answer.status_code, "data-stop" in answer.text) == (409, True)


def test_the_book_page_says_when_a_date_is_none(as_, cast):
    assert "Enter a valid date" in as_(cast.viewer).get(f"{DESK}books/block/?date=soon").text


def test_the_demo_has_a_morning_in_its_books_with_nothing_refused_or_late():
    line = open_demo_line()
    assert verify(line.pk).seq > 100
    assert not any(e.record.refused or e.record.event.flags for e in line.entries.all())


def test_the_demo_will_not_run_on_real_data():
    with pytest.raises(CommandError, match="its own settings"):
        call_command("demo")
