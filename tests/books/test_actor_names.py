import re

import pytest

from blockbook.alerts.acknowledgements import acknowledge
from blockbook.people import actor_names
from blockbook.people.actor_names import shown_name
from blockbook.people.models import Person
from blockbook.people.rights import Rights
from interlock import Actor, Role
from tests.api.calls import Api, bearer
from tests.railway import new_person, work

TOKEN = Rights(Actor("token:7", "Anna"), frozenset({Role.ADMINISTRATOR}))


@pytest.mark.parametrize(
    ("id", "name", "shown"),
    [
        ("token:7", "Anna", "[token 7] Anna"),
        ("robot:p1", "Robot", "[robot]"),
        ("guest:3", "[guest] Anna", "[guest] Anna"),
        ("command", "command line", "[command line]"),
        ("person:1", "Robot", "Robot"),
        ("person:1", "[guest] Anna", "(guest) Anna"),
        ("person:1", "［token 7］ Anna", "(token 7) Anna"),
    ],
)
def test_the_mark_follows_from_the_id(db, id, name, shown):
    actor_names._read.cache_clear()
    assert shown_name(Actor(id, name)) == shown


def test_a_bare_name_belongs_to_one_account(db):
    anna, other = new_person("anna"), new_person("bert")
    assert shown_name(anna.actor) == "Anna"
    other.name = "an\u200bna "
    other.save()
    borrowed = other.actor
    assert shown_name(anna.actor) == f"[#{anna.pk}] Anna"
    other.name = "Bert"
    other.save()
    assert [shown_name(anna.actor), shown_name(other.actor)] == ["Anna", "Bert"]
    assert shown_name(borrowed).startswith(f"[#{other.pk}] ")


def test_a_change_on_another_server_is_seen(db, monkeypatch):
    anna, _ = new_person("anna"), new_person("bert")
    assert shown_name(anna.actor) == "Anna"
    Person.objects.update(name="Anna")
    monkeypatch.setattr(actor_names, "SECONDS_KEPT", -1)
    assert shown_name(anna.actor) == f"[#{anna.pk}] Anna"


def test_a_token_does_not_read_as_the_person_it_is_named_after(line, client):
    client.force_login(new_person("anna", is_admin=True))
    work(line, "p1", "sign_on", TOKEN)
    book = "posts/p1/books/block/"
    for page in ("", "posts/p1/", "dashboard/", "journal/", book, f"{book}?format=csv"):
        assert b"[token 7] Anna" in client.get(f"/lines/line/{page}").getvalue(), page
    [entry] = Api(bearer()).rows("/lines/line/journal/")
    assert (entry["actor"], entry["actor_id"]) == ("Anna", "token:7")


def test_an_alert_says_that_a_token_acknowledged_it(line, client):
    client.force_login(new_person("anna", is_admin=True))
    work(line, "p1", "stop_traffic", reason="other")
    assert acknowledge(line, TOKEN, line.alerts.get().pk).acknowledged_by == "Anna"
    assert "Acknowledged by [token 7] Anna" in client.get("/lines/line/dashboard/").text


def test_a_token_is_marked_where_there_is_no_column_for_the_actor(line, client):
    client.force_login(new_person("anna", is_admin=True))
    Api(bearer()).post("/lines/line/fresh-start/", {"time": "06:00"})
    page = client.get("/lines/line/posts/p1/").text
    assert re.search(r"data-fresh-start>[^<]*\[token \d+\] Integration", page)
    assert re.search(r'class="marked">\[token \d+\] Integration', page)


def test_the_api_says_whose_name_it_gives(line):
    api = Api(bearer())
    work(line, "p1", "sign_on", TOKEN)
    work(line, "p1", "stop_traffic", reason="obstruction")
    assert api.column("/lines/line/alerts/", "acknowledger_id") == [None]
    acknowledge(line, TOKEN, line.alerts.get().pk)
    assert api.column("/lines/line/alerts/", "acknowledger_id") == ["token:7"]
    posts = api.get("/lines/line/state/").json()["posts"]
    assert [each["on_duty_id"] for each in posts.values()] == ["token:7", None]
