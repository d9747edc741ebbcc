import pytest

from blockbook.people.first_start import setup_code
from blockbook.people.links import welcome_path
from blockbook.people.models import Person
from tests.railway import PASSWORD, new_person

pytestmark = pytest.mark.django_db

ACCOUNT = {"username": "chief", "password1": PASSWORD, "password2": PASSWORD}


def sign_in(client, username="chief", password=PASSWORD, address="127.0.0.1"):
    form = {"username": username, "password": password}
    return client.post("/sign-in/", form, REMOTE_ADDR=address).status_code


def test_a_first_start_leads_to_creating_the_administrator(client):
    page = client.get("/", follow=True)
    assert page.redirect_chain[-1][0] == "/setup/"
    assert setup_code() not in page.text
    assert client.post("/setup/", ACCOUNT | {"code": f" {setup_code().upper()}"}).url == "/"
    assert Person.objects.get().is_admin


@pytest.mark.parametrize("code", ["", "00000-00000-00000-00000", "é"])
def test_only_the_code_that_the_server_printed_will_do(client, code):
    assert "code" in client.post("/setup/", ACCOUNT | {"code": code}).context["form"].errors
    assert not Person.objects.exists()


def test_the_code_is_spent_once_there_is_an_administrator(client):
    new_person("first", is_admin=True)
    assert client.post("/setup/", ACCOUNT | {"code": setup_code()}).url == "/sign-in/"
    assert Person.objects.count() == 1


def test_a_name_may_be_typed_with_a_capital(client):
    new_person("chief")
    assert sign_in(client, "Chief") == 302


def test_five_wrong_passwords_pause_that_name_on_that_device(client):
    new_person("chief")
    spellings = ["chief", "Chief", "CHIEF", " chief", "cHief"]
    assert [sign_in(client, name, "wrong") for name in spellings] == [200] * 4 + [429]
    assert sign_in(client) == 429
    assert sign_in(client, address="127.0.0.2") == 302


def test_a_welcome_link_signs_in_once(client):
    path = welcome_path(new_person("chief"))
    assert client.get(path, follow=True).context["user"].is_authenticated
    client.logout()
    assert "has been used" in client.get(path, follow=True).text
