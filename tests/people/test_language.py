from django.test import Client
from django.utils.translation import get_language

from blockbook.alerts import escalation
from tests.alerts.running import worked
from tests.railway import PASSWORD, new_person

FRENCH = {"Accept-Language": "fr"}


def language(client, path="/lines/line/"):
    return client.get(path, headers=FRENCH)["Content-Language"]


def test_a_choice_follows_the_person_but_not_into_the_api(client, line):
    person, other_device = new_person("a", line, "viewer"), Client()
    client.force_login(person)
    other_device.force_login(person)
    assert client.post("/language/", {"language": "nl", "next": "/password/"}).url == "/password/"
    assert language(other_device) == "nl"
    assert language(client, "/api/v1/lines/") == "fr"
    assert client.post("/language/", {"language": "xx"}).status_code == 400
    assert client.post("/language/", {"language": "", "next": "//far.example/"}).url == "/"
    assert language(other_device) == "fr"


def test_a_choice_before_signing_in_is_kept_unless_there_is_one(client, line):
    for name, own, expected in (("a", "", "nl"), ("b", "en", "en")):
        new_person(name, line, "viewer", language=own)
        client.post("/language/", {"language": "nl"})
        assert language(client, "/sign-in/") == "nl"
        client.post("/sign-in/", {"username": name, "password": PASSWORD})
        assert language(client) == expected
        client.post("/sign-out/")
        assert language(client, "/sign-in/") == "fr"


def test_the_chooser_keeps_the_set_up_code(client, db):
    assert 'name="next" value="/setup/?code=abc"' in client.get("/setup/?code=abc").text


def test_mail_is_written_in_each_recipients_language(line, monkeypatch):
    sent = {}
    monkeypatch.setattr(escalation, "send_mail", lambda *a: sent.update({a[3][0]: get_language()}))
    for name, code in (("a", "nl"), ("b", ""), ("c", "fr")):
        new_person(name, line, "supervisor", email=f"{name}@example.org", language=code)
    worked(line, "p1 stop_traffic reason=obstruction", minutes=11)
    escalation.escalate(line)
    assert sent == {"a@example.org": "nl", "b@example.org": "en", "c@example.org": "fr"}
