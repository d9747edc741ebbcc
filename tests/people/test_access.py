import pytest
from django.test import Client

from blockbook.people.models import Token
from blockbook.people.tokens import revoke
from interlock import Role
from tests.api.calls import READS, REMARK, ROOT, WRITES, Api, bearer, problem
from tests.railway import description, new_person


def revoked(line):
    api = Api(bearer())
    revoke(Token.objects.all())
    return api


STRANGERS = {
    "anonymous": (lambda line: Api(), 401),
    "unknown token": (lambda line: Api({"Authorization": "Bearer bb_unknown"}), 401),
    "revoked token": (revoked, 401),
    "inactive": (lambda line: Api(person=new_person("a", is_admin=True, is_active=False)), 401),
    "outsider": (lambda line: Api(person=new_person("outsider")), 403),
    "other line's person": (lambda line: Api(person=new_person("a", line, "administrator")), 403),
    "other line's token": (lambda line: Api(bearer(Role.ADMINISTRATOR, line)), 403),
}


@pytest.mark.parametrize("who", STRANGERS)
def test_a_stranger_reads_and_writes_nothing(line, live_line, who):
    make, status = STRANGERS[who]
    api = make(live_line)
    for route in READS:
        problem(api.get(f"/lines/line/{route}"), status)
    for route, body in WRITES.items():
        problem(api.post(f"/lines/line/{route}", body), status)
    problem(api.post("/lines/", description("coupled")), status)
    problem(api.get("/lines/none/"), status)
    assert b'"line"' not in api.get("/lines/").content
    assert line.entries.count() == 1


def test_a_viewer_reads_everything_and_writes_nothing(line):
    for api in (Api(bearer(Role.VIEWER)), Api(person=new_person("viewer", line, "viewer"))):
        assert {api.get(f"/lines/line/{route}").status_code for route in READS} == {200}
        assert api.column("/lines/", "id") == ["line"]
        for route, body in WRITES.items():
            problem(api.post(f"/lines/line/{route}", body), 403)


def test_a_signed_in_browser_writes_only_with_its_csrf_token(live_line, cast):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cast.supervisor)
    client.cookies["csrftoken"] = secret = "a" * 32
    arguments = f"{ROOT}/lines/live/operations/", REMARK, "application/json"
    problem(client.post(*arguments), 403)
    assert client.post(*arguments, headers={"X-CSRFToken": secret}).status_code == 201
