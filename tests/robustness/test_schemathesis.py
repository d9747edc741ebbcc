"""Requests made from the OpenAPI schema, right and wrong. Every answer must be one it describes.

`FUZZ_EXAMPLES=200` makes a longer round.
"""

import json
import os

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from blockbook.wsgi import application
from tests.api.calls import REMARK, bearer
from tests.railway import description
from tests.robustness.world import furnished

pytestmark = pytest.mark.slow

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
JSON = "application/json"
ACCEPTED = {
    "POST /api/v1/lines/": description("frame", id="new"),
    "POST /api/v1/lines/{line}/operations/": REMARK,
    "POST /api/v1/lines/{line}/operations/batch/": {"operations": [REMARK]},
}
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 4))


def in_process(environ, start_response):
    return application(environ | {"asgi.scope": {}}, start_response)


@pytest.fixture
def one_connection(db):
    """As Django's own test client does, so that the test's transaction outlives a request."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def bring_to_the_line(asked, lot):
    """The schema cannot say which posts there are, so without this no rule would be reached."""
    if isinstance(asked, dict):
        plausible = {"section": "s", "time": "08:05", "train": "3020"}
        asked |= {name: value for name, value in plausible.items() if name in asked}
        asked["post"] = ["p1", "p2"][lot % 2]


def try_out(operation, real, token):
    modes = st.one_of([operation.as_strategy(mode) for mode in schemathesis.GenerationMode])

    @settings(
        max_examples=EXAMPLES * (15 if operation.path.endswith("/operations/") else 1),
        suppress_health_check=list(HealthCheck),
        phases=[Phase.explicit, Phase.generate],
    )
    @given(modes, st.integers(0, 7))
    def run(case, lot):
        # A made-up id finds nothing, so most requests get real ones.
        if lot < 7:
            case.path_parameters = {name: real[name] for name in case.path_parameters or ()}
        if lot < 6 and "/operations/" in operation.path and isinstance(case.body, dict):
            batch = case.body.get("operations")
            for asked in batch if isinstance(batch, list) else [case.body]:
                bring_to_the_line(asked, lot)
        case.headers.pop("Authorization", None)
        response = case.call(app=in_process, headers=token)
        seen.add(response.status_code)
        case.validate_response(response, checks=CHECKS)

    # A short round may never chance on a body that is accepted.
    if body := ACCEPTED.get(operation.label):
        line = {"line": real["line"]} if "{line}" in operation.path else {}
        run = example(operation.Case(path_parameters=line, body=body, media_type=JSON), 6)(run)
    seen = set()
    with transaction.atomic():
        run()
        transaction.set_rollback(True)
    return seen


def test_no_answer_is_a_server_error_or_outside_the_schema(one_connection):
    _line, real = furnished("training")
    document = json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))
    # The test supplies the token. Made-up ones would only ever get 401.
    for path in document["paths"].values():
        for operation in path.values():
            operation.pop("security", None)
    schema = schemathesis.openapi.from_dict(document)
    schema.app = in_process
    token, seen, failures = bearer(), set(), []
    for found in schema.get_all_operations():
        operation = found.ok()
        try:
            seen |= try_out(operation, real, token)
        except (Exception, BaseExceptionGroup) as failure:
            failure.add_note(operation.label)
            failures.append(failure)
    if failures:
        raise BaseExceptionGroup("Some operations failed", failures)
    assert {200, 201, 400, 404, 409} <= seen
