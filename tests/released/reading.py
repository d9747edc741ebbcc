"""What an installation answers, to be held against what it answered when it was stored."""

import json
import lzma
from pathlib import Path

from django.core.management import call_command

from blockbook.journal.verification import verify
from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.webhooks.models import Endpoint
from tests.api.calls import Api
from tests.railway import PASSWORD

SAMPLES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.gz"))
BOOKS = ("block/?bell=true", "es427/", "es460/", "es460/?holder=officer", "orders/")
GOING_ON = {
    "coupled": {"post": "p2", "op": "understood"},
    "works": {"post": "p1", "op": "reply_message", "answers": 5},
    **{
        system: {"post": "a", "op": "remark", "text": "Fog."} for system in ("ns-1", "ns-2", "ns-3")
    },
}
NOT_KEPT = {"out_of_order_seconds"}
"""Answers that change with the time of asking."""


def _api(token):
    return Api({"Authorization": f"Bearer {token}"})


def _ask(api, path):
    response = api.get(path)
    assert response.status_code == 200, (path, response.content)
    return json.loads(
        response.content, object_hook=lambda row: {k: row[k] for k in row if k not in NOT_KEPT}
    )


def answers(token):
    paths = ["/lines/telephone/timetable/?date=2025-06-02"]
    for line in Line.objects.all():
        books = [f"posts/{post}/books/{book}" for post in line.layout.posts for book in BOOKS]
        paths += [f"/lines/{line.pk}/{end}" for end in ("journal/", "alerts/", "faults/", *books)]
    api = _api(token)
    return json.dumps({"token": token, "answers": {path: _ask(api, path) for path in paths}})


def _as_far_as(then, now):
    """A later release may add to an answer."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: _as_far_as(then[key], now[key]) for key in then if key in now}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return list(map(_as_far_as, then, now))
    return now


def check(sample):
    """The open database is this sample's: it verifies, reads the same, and goes on working."""
    call_command("verify", public_key=[str(Path(sample) / "public-key.txt")])
    stored = json.loads(lzma.decompress((Path(sample) / "answers.json.xz").read_bytes()))
    api = _api(stored["token"])
    for path, then in stored["answers"].items():
        assert _as_far_as(then, _ask(api, path)) == then, path
    assert Person.objects.get(username="administrator").check_password(PASSWORD)
    assert Endpoint.objects.get().secret == "whsec_" + "A" * 32
    for line, operation in GOING_ON.items():
        response = api.post(f"/lines/{line}/operations/", operation)
        assert response.status_code == 201, response.content
        assert verify(line).seq == response.json()["seq"]
