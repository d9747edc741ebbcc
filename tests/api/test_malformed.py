"""Whatever comes in, the answer is a problem document and never a server error."""

import json
from urllib.parse import urlencode

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from blockbook.journal.verification import verify
from interlock.engine.catalogue import declarations
from interlock.engine.parser import fields_of
from tests.api.calls import OFFER, READS, ROOT, WRITES, problem
from tests.railway import description

ONE = "/lines/line/operations/"
POSTS = ["/lines/", *(f"/lines/line/{route}" for route in WRITES)]
GETS = ["/lines/", *(f"/lines/line/{route}" for route in READS)]
FIELDS = sorted({f.name for steps in declarations().values() for s in steps for f in fields_of(s)})
ODD = ["", " ", "\0", "a\0", "ß" * 20, "x" * 3000, "²", "-1", "9" * 30, "0001-01-01", "{x}", "%s"]
ODD_TIMES = ["1900-01-01T00:00+23:59", "9999-12-31T23:59", "2024-03-31T02:30", "24:00"]

values = st.one_of(
    st.sampled_from([*ODD, *ODD_TIMES, "\ud800", None, True, 0, 2**63, 10**400, 1e308, 0.5]),
    st.sampled_from([[], {}, [[]], ["p1"], {"\ud800": "\0"}]),
    st.text(max_size=8),
)
quick = settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
pytestmark = pytest.mark.usefixtures("line")


@quick
@given(
    st.sampled_from(sorted(declarations())),
    st.dictionaries(
        st.sampled_from([*FIELDS, "op", "post", "section", "time"]), values, max_size=2
    ),
)
def test_an_odd_operation_is_journalled_only_if_it_was_understood(api, line, op, odd):
    before = line.entries.count()
    sound = OFFER | {"op": op, "text": "Fog.", "reason": "other", "entry": 1}
    response = api.post(ONE, sound | odd)
    if response.status_code in (201, 409):
        assert line.entries.count() == before + 1
    else:
        assert problem(response, 400)["field"]
        assert line.entries.count() == before


@quick
@given(st.data(), values)
def test_an_odd_description_is_refused_with_its_place_or_makes_a_sound_line(api, data, value):
    described = description("coupled", id=None, kind="live", shared_desk=False)
    table = data.draw(st.sampled_from([described, described["posts"][0], described["sections"][0]]))
    table[data.draw(st.sampled_from(sorted(table)))] = value
    response = api.post("/lines/", described)
    if response.status_code == 201:
        assert verify(response.json()["id"]).seq == 0
    else:
        assert problem(response, 409 if response.status_code == 409 else 400)["field"]


@pytest.mark.parametrize("path", POSTS)
def test_a_body_that_is_not_a_json_object_is_malformed(api, line, path):
    deep = [b"[" * 100_000, b"[" * 50 + b"]" * 50]
    numbers = [b'{"km": NaN}', b'{"km": ' + b"9" * 5000 + b"}"]
    for body in [b"", b"{", b"null", b"[]", b'"A"', b"\xff\xfe\0", b"\0", *deep, *numbers]:
        problem(api.post(path, body), 400)
    problem(api.post(path, b" " * (4 * 2**20 + 1)), 413)
    problem(api.client.post(ROOT + path, OFFER), 415)
    assert line.entries.count() == 1


@pytest.mark.parametrize("path", GETS)
def test_an_odd_query_is_answered_or_refused(api, path):
    names = ["after", "limit", "date", "post", "section", "train", "outcome", "open", "bell"]
    for name in names if path.endswith(("journal/", "block/")) else ["after", "kind", "open"]:
        for value in [*ODD[2:-2], b"\xed\xa0\x80"]:
            response = api.get(f"{path}?{urlencode({name: value})}")
            assert response.status_code == 200 or problem(response, 400)["field"] == name


def test_too_many_parameters_are_malformed(api):
    problem(api.get("/lines/line/journal/?" + "a=1&" * 1001), 400)


@pytest.mark.parametrize(
    ("name", "value", "status"),
    [
        ("Idempotency-Key", "k" * 256, 400),
        ("Idempotency-Key", "é\0", 400),
        ("Authorization", "Bearer", 401),
        ("Authorization", "Bearer é\0", 401),
        ("Accept", "text/html", 406),
    ],
)
def test_an_odd_header_is_refused(api, line, name, value, status):
    problem(api.post(ONE, OFFER, **{name: value}), status)
    assert line.entries.count() == 1


@pytest.mark.parametrize("method", ["OPTIONS", "PUT", "PATCH", "DELETE", "TRACE"])
def test_a_method_that_no_route_has_is_refused(api, method):
    for path in GETS + POSTS:
        if (method, path) == ("PUT", "/lines/line/"):
            continue  # it changes the line
        response = api.client.generic(method, ROOT + path, json.dumps(OFFER), "application/json")
        problem(response, 405)
