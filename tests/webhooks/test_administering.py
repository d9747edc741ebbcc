import pytest
from standardwebhooks import Webhook

from blockbook.webhooks.endpoints import MOST_ENDPOINTS, add_endpoint
from blockbook.webhooks.models import Endpoint, QueuedMessage
from tests.api.calls import ROOT, Api, bearer, problem
from tests.railway import new_line, new_person, work
from tests.webhooks.conftest import send

HOOKS = "/lines/line/webhooks/"


def test_an_endpoints_life_through_the_api(line, listen):
    api, receiver = Api(bearer()), listen()
    added = api.post(HOOKS, {"url": receiver.url, "alerts": False}).json()
    secret, one = added.pop("secret"), f"{ROOT}{HOOKS}{added['id']}/"
    assert api.rows(HOOKS) == [added]
    work(line, "p1", "remark", text="Fog.")
    paused = api.client.patch(one, {"active": False}, "application/json").json()
    send()
    assert (paused["active"], paused["waiting"], receiver.received) == (False, 1, [])
    api.client.patch(one, {"active": True}, "application/json")
    send()
    [attempt] = api.rows(f"{HOOKS}attempts/?endpoint={added['id']}&outcome=delivered")
    assert api.post(f"{HOOKS}attempts/{attempt['id']}/resend/", {}).status_code == 202
    send()
    assert receiver.ids == [attempt["message_id"]] * 2
    assert all(Webhook(secret).verify(body, headers) for headers, body in receiver.received)
    assert api.client.delete(one).status_code == 204
    assert api.rows(HOOKS) == api.rows(f"{HOOKS}attempts/") == []
    problem(api.client.delete(f"{ROOT}{HOOKS}{'9' * 30}/"), 404)


def test_bad_input_names_its_field(line, listen):
    api, url = Api(bearer()), listen().url
    for body, field in [
        ({}, "url"),
        ({"url": "http://10.0.0.1/"}, "url"),
        ({"url": url, "entries": False, "alerts": False}, "entries"),
        ({"url": url, "secret": "mine"}, "secret"),
    ]:
        assert problem(api.post(HOOKS, body), 400)["field"] == field
    problem(api.post(HOOKS, []), 400)
    for _ in range(MOST_ENDPOINTS):
        add_endpoint(line, url)
    assert "at most 10" in problem(api.post(HOOKS, {"url": url}), 400)["detail"]


@pytest.mark.parametrize(("role", "status"), [("supervisor", 403), ("administrator", 404)])
def test_only_the_lines_own_administrator_reaches_them(line, listen, role, status):
    endpoint = add_endpoint(line, listen().url)
    work(line, "p1", "remark", text="Fog.")
    send()
    client = Api(person=new_person("other", new_line(id="other"), role)).client
    hooks, again = "/lines/other/webhooks/", f"attempts/{endpoint.attempts.get().pk}/resend/"
    answers = [
        client.post(f"{hooks}{endpoint.pk}/", {"do": "remove"}),
        client.post(hooks + again),
        client.delete(f"{ROOT}{hooks}{endpoint.pk}/"),
        client.post(ROOT + hooks + again),
    ]
    assert [answer.status_code for answer in answers] == [status] * 4
    for path in (hooks, ROOT + hooks, f"{ROOT}{hooks}attempts/"):
        answer = client.get(path)
        assert answer.status_code == (403 if role == "supervisor" else 200)
        assert "entry.accepted" not in answer.text
        assert endpoint.url not in answer.text
    assert (Endpoint.objects.count(), QueuedMessage.objects.count()) == (1, 0)


def test_the_page_shows_the_secret_once_and_resends(line, listen):
    client, receiver = Api(person=new_person("keeper", line, "administrator")).client, listen(500)
    assert HOOKS in client.get("/lines/line/").text
    refused = client.post(HOOKS, {"url": "http://10.0.0.1/", "entries": "on"})
    assert (refused.status_code, "not a public address" in refused.text) == (400, True)
    shown = client.post(HOOKS, {"url": receiver.url, "entries": "on"})
    endpoint = Endpoint.objects.get()
    assert endpoint.secret in shown.text
    work(line, "p1", "remark", text="Fog.")
    send()
    page = client.get(HOOKS).text
    assert endpoint.secret not in page
    assert "Not accepted · 500" in page
    client.post(f"{HOOKS}attempts/{endpoint.attempts.get().pk}/resend/")
    send()
    assert "Delivered · 204" in client.get(HOOKS).text
    assert "Delivered · 204" not in client.get(HOOKS + "?failed").text
    assert "Paused" in client.post(f"{HOOKS}{endpoint.pk}/", {"do": "pause"}, follow=True).text
    client.post(f"{HOOKS}{endpoint.pk}/", {"do": "remove"})
    assert not Endpoint.objects.exists()
