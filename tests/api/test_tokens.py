"""Making and revoking a line's tokens."""

from blockbook.people.models import Token
from tests.api.calls import REMARK, Api, bearer, problem
from tests.railway import new_line

TOKENS = "/lines/live/tokens/"


def holder(answer):
    return Api({"Authorization": f"Bearer {answer.json()['secret']}"})


def test_a_token_works_until_it_is_revoked_and_shows_its_secret_once(api, live_line):
    made = api.post(TOKENS, {"name": "Panel", "role": "signaller", "posts": ["p1"]})
    assert (made.status_code, made["Cache-Control"]) == (201, "no-store")
    assert holder(made).post("/lines/live/operations/", REMARK).status_code == 201
    assert api.rows(TOKENS) == [{k: v for k, v in made.json().items() if k != "secret"}]
    revoked = [api.post(f"{TOKENS}{made.json()['id']}/revoke/", {}).json() for _twice in "ab"]
    assert revoked[0]["revoked_at"]
    assert revoked[0] == revoked[1]
    problem(holder(made).get("/lines/live/state/"), 401)


def test_a_line_s_token_reaches_no_further_than_its_line(api, live_line):
    bearer(line=new_line(id="other"))
    beyond = list(Token.objects.values_list("pk", flat=True))
    own = Api(bearer(line=live_line))
    made = own.post(TOKENS, {"name": "Second", "role": "administrator"})
    problem(holder(made).get("/lines/other/state/"), 403)
    assert not {*own.column(TOKENS, "id")} & {*beyond}
    for pk in [*beyond, 10**30]:
        problem(own.post(f"{TOKENS}{pk}/revoke/", {}), 404)
    assert not Token.objects.exclude(revoked_at=None)


def test_what_the_page_refuses_is_refused(api, live_line):
    for changes, field in [
        ({"posts": ["p1", "p2"]}, "posts"),
        ({"posts": ["p9"]}, "posts"),
        ({"posts": []}, "posts"),
        ({"role": "\ud800"}, "role"),
        ({"name": " "}, "name"),
        ({"name": "\u200b"}, "name"),
        ({"name": "a\nb"}, "name"),
        ({"line": None}, "line"),
    ]:
        body = {"name": "Panel", "role": "signaller", "posts": ["p1"]} | changes
        assert problem(api.post(TOKENS, body), 400)["field"] == field
    assert api.rows(TOKENS) == []
