"""What a database or the calendar cannot hold, sent to every route and page."""

import json
import re
from urllib.parse import urlencode

import pytest
from django.db import transaction
from django.test import Client

from tests.railway import new_person
from tests.robustness.test_who_may import ON_A_LIVE_LINE, ON_A_TRAINING_LINE
from tests.robustness.world import furnished

pytestmark = pytest.mark.slow

HUGE = "9" * 30
NUMBERS = ["seq", "alert", "number", "endpoint", "attempt", "token_id", "person_id"]
FIELDS = [
    *("page", "after", "before", "seq", "post", "section", "train", "op", "text", "name", "url"),
    *("username", "known-username", "password", "next", "code", "sealed", "draft", "up_to", "key"),
]
DAYS = ["date", "since", "until", "first", "last"]
ODD = [
    dict.fromkeys(FIELDS, "a\0"),
    dict.fromkeys(["page", "after", "before", "seq", "up_to"], HUGE),
    dict.fromkeys(DAYS, "0001-01-01"),
    dict.fromkeys(DAYS, "9999-12-31"),
]


def test_none_is_a_server_error(db):
    _line, real = furnished("training")
    root, client, failed = new_person("root", is_admin=True), Client(), []
    client.force_login(root)
    for route, row in (ON_A_LIVE_LINE | ON_A_TRAINING_LINE).items():
        if route in ("api/v1/schema/", "sign-out/"):
            continue
        trials = [(real, odd) for odd in ODD]
        if any(f"<{name}>" in route for name in NUMBERS):
            trials.append((real | dict.fromkeys(NUMBERS, HUGE), {"do": "pause"}))
        for method in row:
            for values, odd in trials:
                path = "/" + re.sub(r"<(\w+)>", r"{\1}", route).format(**values)
                query, body, kind = urlencode(odd), json.dumps(odd), "application/json"
                if not route.startswith("api/"):
                    body, kind = query, "application/x-www-form-urlencoded"
                body = "" if method == "GET" else body
                try:
                    with transaction.atomic():
                        response = client.generic(
                            method, f"{path}?{query}", body, kind, **{"asgi.scope": {}}
                        )
                        response.getvalue()
                        assert response.status_code < 500
                        transaction.set_rollback(True)
                except Exception as error:
                    failed.append(f"{method} {path}?{query[:24]}: {error!r}")
    assert not failed, "\n".join(failed)
