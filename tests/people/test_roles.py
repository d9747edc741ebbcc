import pytest
from django.core.exceptions import ValidationError

from blockbook.people.models import Token
from blockbook.people.tokens import issue_token
from interlock import Role
from tests.api.calls import Api, bearer, problem
from tests.railway import new_line, new_person


def do(api, post, op, **fields):
    return api.post("/lines/live/operations/", {"post": post, "op": op, **fields})


def test_a_signaller_acts_only_where_and_while_on_duty(cast):
    api = Api(person=cast.signaller_1)
    assert "Sign on" in problem(do(api, "p1", "A", train="1"), 403)["detail"]
    do(api, "p1", "sign_on")
    entry = do(api, "p1", "A", train="1").json()
    assert (entry["actor"], entry["role"]) == ("Signaller 1", "signaller")
    assert entry["actor_id"] == f"person:{cast.signaller_1.pk}"
    problem(do(api, "p2", "B", train="1"), 403)
    do(api, "p1", "sign_off")
    problem(do(api, "p1", "remark", text="Fog."), 403)


def test_one_person_holds_a_post_and_not_its_other_end(cast):
    first, second = Api(person=cast.signaller_1), Api(person=cast.signaller_2)
    do(first, "p1", "sign_on")
    assert problem(do(second, "p1", "sign_on"), 409)["code"] == "post_held"
    assert problem(do(first, "p2", "sign_on"), 409)["code"] == "holds_other_end"
    do(first, "p1", "sign_off")
    assert do(second, "p1", "sign_on").status_code == 201


def test_at_a_shared_desk_one_person_or_token_holds_both_ends(db):
    line = new_line(id="live", kind="live", shared_desk=True)
    api = Api(person=new_person("signaller", line, "signaller"))
    assert [do(api, post, "sign_on").status_code for post in ("p1", "p2")] == [201, 201]
    assert issue_token("Desk", Role.SIGNALLER, line, ["p1", "p2"])


@pytest.mark.parametrize(
    ("op", "allowed"),
    [
        ("clocks_corrected", {"supervisor"}),
        ("repair", {"technician"}),
        ("stop_traffic", {"signaller_1", "signaller_2", "supervisor", "officer", "technician"}),
        ("A", set()),
    ],
)
def test_without_signing_on_an_operation_is_open_to_its_own_roles(cast, op, allowed):
    def may(person):
        return do(Api(person=person), "p1", op, train="1", reason="other").status_code != 403

    assert {name for name, person in vars(cast).items() if may(person)} == allowed


def test_an_administrators_token_does_not_act_on_a_live_line(live_line):
    api = Api(bearer())
    for op in ("A", "sign_on", "remark", "clocks_corrected"):
        problem(do(api, "p1", op, train="1", text="Fog."), 403)
    assert api.rows("/lines/live/journal/") == []


def test_a_token_acts_at_its_posts_in_its_role(live_line):
    api = Api(bearer(Role.SIGNALLER, live_line, ["p1"]))
    assert do(api, "p1", "A", train="1").status_code == 201
    for post, op in (("p2", "B"), ("p1", "clocks_corrected"), ("p1", "sign_on")):
        problem(do(api, post, op, train="1"), 403)


@pytest.mark.parametrize(
    ("role", "posts", "cause"),
    [
        (Role.SIGNALLER, [], "needs a line"),
        (Role.SIGNALLER, ["p9"], "no post"),
        (Role.SIGNALLER, ["p1", "p2"], "both ends"),
        (Role.VIEWER, ["p1"], "not tied to posts"),
    ],
)
def test_a_token_with_a_wrong_scope_is_not_made(live_line, role, posts, cause):
    with pytest.raises(ValidationError, match=cause):
        issue_token("Desk", role, live_line, posts)


def test_a_tokens_secret_is_not_stored(db):
    secret = issue_token("Board", Role.VIEWER)
    (stored,) = Token.objects.values()
    assert secret[3:] not in str(stored)
    assert Token.opened_by(stored["digest"]) is None
