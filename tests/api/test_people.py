"""People and their roles."""

import pytest

from blockbook.people.models import Person
from blockbook.people.rights import rights_on
from tests.api.calls import ROOT, Api, bearer, problem
from tests.railway import new_line, new_person, work

PEOPLE = "/lines/live/people/"


@pytest.fixture(params=["token", "person"])
def own(request, live_line):
    """An administrator of this line alone."""
    if request.param == "token":
        return Api(bearer(line=live_line))
    return Api(person=new_person("chief", live_line, "administrator"))


def change(api, pk, **body):
    return api.client.patch(f"{ROOT}{PEOPLE}{pk}/", body, "application/json")


def test_an_account_is_made_and_only_what_is_sent_changes(own):
    asked = {"username": "anna", "name": "Anna", "email": "a@b.test", "roles": ["signaller"]}
    made = own.post(PEOPLE, asked).json()
    assert made == made | asked | {"is_active": True, "is_admin": False, "has_password": False}
    assert made in own.rows(PEOPLE + "?limit=1")
    assert change(own, made["id"], name="Anna P.").json() == made | {"name": "Anna P."}
    assert change(own, made["id"], roles=["viewer"]).json()["roles"] == ["viewer"]
    for wrong in (
        *({"username": name} for name in ("ANNA", "a b", "\ufdfa", "\ufb03" * 30)),
        *({"name": name} for name in ("a\nb", "Anna\u202e", "\u200b")),
        {"email": "x"},
        {"roles": []},
    ):
        answer = own.post(PEOPLE, asked | {"username": "bert"} | wrong)
        assert [problem(answer, 400)["field"]] == list(wrong)
    problem(change(own, made["id"], is_admin=True), 403)


def test_another_line_s_people_are_out_of_reach(own, live_line):
    other = new_line(id="other")
    stranger = new_person("stranger", other, "signaller", home=other)
    shared = new_person("shared", other, "signaller", home=live_line)
    borrowed = new_person("borrowed", live_line, "viewer", home=other)
    assert stranger.pk not in own.column(PEOPLE, "id")
    problem(change(own, stranger.pk, roles=["viewer"]), 404)
    emails = {row["id"]: row["email"] for row in own.rows(PEOPLE)}
    for person in (shared, borrowed):
        assert emails[person.pk] is None
        for body in ({"name": "X"}, {"email": "x@y.test"}, {"is_active": False}):
            problem(change(own, person.pk, roles=["officer"], **body), 403)
        assert not person.appointments.filter(role="officer")
        assert change(own, person.pk, roles=[]).json()["roles"] == []
    assert shared.appointments.get().line == other


def test_a_deactivated_signaller_is_relieved(own, live_line, django_capture_on_commit_callbacks):
    anna = new_person("anna", live_line, "signaller", home=live_line)
    work(live_line, "p1", "sign_on", rights_on("live", anna), acknowledged=True)
    assert own.get("/lines/live/state/").json()["posts"]["p1"]["on_duty"]
    with django_capture_on_commit_callbacks(execute=True):
        assert change(own, anna.pk, is_active=False).json()["is_active"] is False
    assert not own.get("/lines/live/state/").json()["posts"]["p1"]["on_duty"]


def test_no_token_appoints_or_dismisses_an_administrator_of_every_line(api, live_line):
    root, anna = new_person("root", is_admin=True), new_person("anna")
    problem(change(api, root.pk, is_admin=False), 403)
    problem(change(api, root.pk, is_active=False), 403)
    problem(change(api, anna.pk, is_admin=True), 403)
    assert list(Person.objects.filter(is_admin=True, is_active=True)) == [root]
    assert change(Api(person=root), anna.pk, is_admin=True).json()["is_admin"]


def test_nobody_gives_up_their_own_office(live_line):
    chief = new_person("chief", live_line, "administrator")
    assert problem(change(Api(person=chief), chief.pk, roles=[]), 400)["field"] == "roles"
