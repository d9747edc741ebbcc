import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from blockbook.people.accounts import locked_as_administrator
from blockbook.people.invitations import invite
from blockbook.people.models import Invitation, Person, Token
from tests.api.calls import Api
from tests.railway import PASSWORD, new_person

PEOPLE, TOKENS = "/lines/line/people/", "/lines/line/tokens/"
CHOSEN = {"new_password1": "a lamp at dawn", "new_password2": "a lamp at dawn"}


@pytest.fixture
def chief(line, client):
    client.force_login(person := new_person("chief", line, "administrator"))
    return person


def roles(person):
    return set(person.appointments.values_list("line", "role"))


def test_a_new_person_chooses_a_password_once(client, chief):
    details = {"username": "new", "email": "new@example.org", "roles": ["viewer"], "is_admin": "on"}
    page = client.post(PEOPLE, details)
    link, phone = page.context["link"], Client()
    person = Person.objects.get(username="new")
    assert (roles(person), person.email) == ({("line", "viewer")}, "new@example.org")
    assert not person.is_admin
    assert not person.has_usable_password()
    assert phone.get(link).status_code == 200
    assert phone.post(link, dict.fromkeys(CHOSEN, "123")).context["form"].errors
    phone.post(link, CHOSEN)
    assert phone.get("/lines/line/").status_code == 200
    assert Person.objects.get(username="new").check_password("a lamp at dawn")
    assert Client().post(link, CHOSEN).status_code == 410


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"username": "CHIEF", "roles": "viewer"}, "already has this user name"),
        ({"username": "new"}, "at least one role"),
        ({"known-username": "nobody", "known-roles": "viewer"}, "Nobody has this user name"),
    ],
)
def test_a_wrong_form_names_the_cause(client, chief, details, cause):
    page = client.post(PEOPLE, details)
    assert (page.status_code, Person.objects.count()) == (400, 1)
    assert cause in page.text


SPOILERS = {
    "replaced": lambda chief, person, other: invite(chief, person),
    "run out": lambda *_: Invitation.objects.update(expires_at=timezone.now()),
    "password changed": lambda *_: Person.objects.filter(username="new").update(password="x"),
    "deactivated": lambda *_: Person.objects.filter(username="new").update(is_active=False),
    "promoted": lambda *_: Person.objects.filter(username="new").update(is_admin=True),
    "role elsewhere": lambda _, person, other: person.appointments.create(
        line=other, role="viewer"
    ),
    "issuer dismissed": lambda chief, *_: chief.appointments.all().delete(),
}


@pytest.mark.parametrize("why", SPOILERS)
def test_a_link_stops_working(line, live_line, chief, why):
    person = new_person("new", line, "viewer", home=line)
    link = invite(chief, person)
    assert Client().get(link).status_code == 200
    assert Client().get(f"{link[:-1]}x/").status_code == 410
    SPOILERS[why](chief, person, live_line)
    assert Client().post(link, CHOSEN).status_code == 410


BEYOND = {
    "a role elsewhere": lambda line, other: ([other, "viewer"], {"home": line}),
    "administers every line": lambda line, other: ([], {"home": line, "is_admin": True}),
    "has left another line": lambda line, other: ([], {"home": other}),
    "made by command": lambda line, other: ([], {}),
}


@pytest.mark.parametrize("who", BEYOND)
def test_an_account_beyond_the_line_only_gets_roles(client, line, live_line, chief, who):
    held, details = BEYOND[who](line, live_line)
    person = new_person("far", *held, email="far@example.org", **details)
    before, page = roles(person), f"{PEOPLE}{person.pk}/"
    client.post(PEOPLE, {"known-username": "Far", "known-roles": "viewer"})
    assert "far@example.org" not in client.get(page).text
    assert client.post(page, {"do": "link"}).status_code == 403
    client.post(page, {"name": "Other", "email": "chief@example.org", "roles": "officer"})
    person.refresh_from_db()
    assert (person.name, person.email, person.is_active) == ("Far", "far@example.org", True)
    assert person.check_password(PASSWORD)
    assert roles(person) == before | {("line", "officer")}


def test_a_person_of_the_line_loses_roles_and_is_deactivated(client, line, chief):
    person = new_person("near", line, "signaller", home=line)
    (theirs := Client()).force_login(person)
    page = f"{PEOPLE}{person.pk}/"
    client.post(page, {"is_active": "on", "is_admin": "on"})
    assert theirs.get("/lines/line/").status_code == 403
    link = client.post(page, {"do": "link"}).context["link"]
    client.post(page, {"roles": "viewer"})
    assert theirs.get("/lines/line/").url.startswith("/sign-in/")
    client.post(page, {"is_active": "on"})
    assert Client().get(link).status_code == 410


def test_strangers_are_not_shown(client, chief):
    stranger = new_person("stranger")
    assert "stranger" not in client.get(PEOPLE).text
    assert client.post(f"{PEOPLE}{stranger.pk}/", {"roles": "viewer"}).status_code == 404


def test_nobody_gives_up_their_own_office(client, chief):
    assert client.post(f"{PEOPLE}{chief.pk}/", {"roles": "viewer"}).status_code == 400
    client.force_login(head := new_person("head", is_admin=True))
    assert client.post(f"{PEOPLE}{head.pk}/", {"do": "link"}).status_code == 403
    assert client.post(f"{PEOPLE}{head.pk}/", {}).status_code == 302
    assert Person.objects.filter(is_admin=True, is_active=True).get() == head


def test_two_administrators_cannot_dismiss_each_other(client, line):
    first, second = (new_person(name, is_admin=True) for name in ("first", "second"))
    client.force_login(first)
    client.post(f"{PEOPLE}{second.pk}/", {"is_active": "on"})
    with pytest.raises(PermissionDenied), locked_as_administrator(second, line, first.pk):
        pass


def test_the_pages_are_for_administrators(client, line):
    client.force_login(master := new_person("master", line, "supervisor", home=line))
    for page in (PEOPLE, f"{PEOPLE}{master.pk}/", TOKENS, f"{TOKENS}1/revoke/"):
        assert client.post(page, {"roles": "administrator"}).status_code == 403


def test_a_token_is_shown_once_and_revoked(client, chief, live_line):
    details = {"name": "Panel", "role": "signaller"}
    assert "needs a line, and its posts" in client.post(TOKENS, details).text
    page = client.post(TOKENS, details | {"posts": "p1"})
    secret, token = page.context["secret"], Token.objects.get()
    assert secret in page.text
    assert secret not in client.get(TOKENS).text
    assert (token.line_id, token.role, token.posts) == ("line", "signaller", ["p1"])
    api = Api({"Authorization": f"Bearer {secret}"})
    assert api.get("/lines/line/").status_code == 200
    client.post(f"{TOKENS}{token.pk}/revoke/")
    assert api.get("/lines/line/").status_code == 401
    other = Token.objects.create(name="Other", role="viewer", line=live_line)
    assert client.post(f"{TOKENS}{other.pk}/revoke/").status_code == 404


def test_an_administrator_who_was_deactivated_meanwhile_changes_nobody(line):
    acting, other = new_person("acting", is_admin=True), new_person("other", line, "viewer")
    Person.objects.filter(pk=acting.pk).update(is_active=False)
    with pytest.raises(PermissionDenied), locked_as_administrator(acting, line, other.pk):
        pass
