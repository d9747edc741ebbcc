import json
import re
import shlex

import pytest
from django.contrib.staticfiles import finders
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema
from jsonschema import Draft202012Validator

from api.schema_parts import ref
from blockbook.webhooks.messages import next_for
from blockbook.webhooks.models import Endpoint
from interlock.engine.catalogue import declarations
from tests.api.calls import OFFER, READS, REMARK, ROOT, WRITES, Api
from tests.railway import description, work
from tests.test_conformance import SCENARIOS, Player


@pytest.fixture(scope="module")
def schema():
    return SchemaGenerator().get_schema(public=True)


def faults(schema, content, value):
    validator = Draft202012Validator(content["schema"] | {"components": schema["components"]})
    return [error.message for error in validator.iter_errors(value)]


def test_the_schema_is_valid_and_made_without_guesses(schema):
    validate_schema(schema)
    assert not GENERATOR_STATS


def test_every_route_and_operation_is_described(schema):
    paths = {path.replace("{post}", "p1") for path in schema["paths"]}
    assert paths >= {f"{ROOT}/lines/{{line}}/{route}" for route in [*READS, *WRITES]}
    described = schema["components"]["schemas"]
    assert set(described["Operation"]["discriminator"]["mapping"]) == set(declarations())
    assert described["op.A"]["required"] == ["op", "post", "train"]


def test_real_requests_and_answers_match_the_schema(api, schema):
    stop = {"op": "stop_traffic", "post": "p1", "reason": "other", "km": 1.5}
    one, batch = "/lines/{line}/operations/", "/lines/{line}/operations/batch/"
    calls = [
        *[("/lines/", description("coupled", id="line", kind="training"))] * 2,
        *[(one, body) for body in (OFFER, OFFER, stop, OFFER | {"post": "p9"})],
        *[(batch, {"operations": run}) for run in ([REMARK], [REMARK, OFFER])],
        *[(path.removeprefix(ROOT), None) for path, at in schema["paths"].items() if "get" in at],
    ]
    for template, body in calls:
        path = template.format(line="line", post="p1")
        response = api.post(path, body) if body else api.get(path)
        declared = schema["paths"][ROOT + template]["post" if body else "get"]
        if body:
            assert (
                faults(schema, declared["requestBody"]["content"]["application/json"], body) == []
            )
        media_type = response["Content-Type"].partition(";")[0]
        content = declared["responses"][str(response.status_code)]["content"][media_type]
        answer = response.json() if media_type.endswith("json") else response.getvalue().decode()
        assert faults(schema, content, answer) == [], path


def closed(part):
    """The same schema, in which a key that it does not name is a fault."""
    if isinstance(part, list):
        return [closed(each) for each in part]
    if not isinstance(part, dict):
        return part
    shut = {"additionalProperties": False} if "properties" in part else {}
    return shut | {key: closed(each) for key, each in part.items()}


@pytest.mark.slow
@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)
def test_the_schema_names_all_that_a_state_holds(db, schema, scenario):
    player, strict = Player(), closed(schema)
    for text in scenario.read_text(encoding="utf-8").splitlines():
        if words := shlex.split(text, comments=True):
            player.play(words)
            state = player.api.get(f"{player.base}/state/").json()
            assert faults(strict, {"schema": ref("State")}, state) == [], text
    described = player.api.get(f"{player.base}/").json()
    assert faults(schema, {"schema": ref("Line")}, described) == []


def test_webhook_messages_match_the_schema(line, schema):
    endpoint = Endpoint.objects.create(line=line, cursor=0, entries=True, alerts=True)
    work(line, "p1", "stop_traffic", reason="runaway")
    for name, message in (("entry", next_for(endpoint)), ("alert", endpoint.queue.get())):
        content = schema["webhooks"][name]["post"]["requestBody"]["content"]["application/json"]
        assert faults(closed(schema), content, json.loads(message.body)) == []


def test_no_title_is_as_short_as_a_generators_own_variables(schema):
    titles = [each["title"] for each in schema["components"]["schemas"].values() if "title" in each]
    assert min(map(len, titles)) > 2


def test_the_docs_need_no_other_host(db):
    api = Api()
    page, script = api.get("/docs/").text, api.get("/docs/?script=").text
    assert not re.search(r"""https?://|["'(]//""", page + script)
    files = re.findall(r'"/static/([^"]+)"', page)
    assert files
    assert all(map(finders.find, files))
    assert api.get("/schema/?format=json").json()["info"]["title"] == "Blockbook"
