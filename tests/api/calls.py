"""Calling the API, with Django's test client or over a real connection."""

import json
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from django.test import Client

from blockbook.people.tokens import issue_token
from interlock import Role

ROOT = "/api/v1"
OFFER = {"op": "A", "post": "p1", "train": "3020"}
REMARK = {"op": "remark", "post": "p1", "text": "Fog."}
READS = ["", "state/", "journal/", "events/", "alerts/", "faults/", "posts/p1/books/block/"]
WRITES = {"operations/": REMARK, "operations/batch/": {"operations": [REMARK]}}


def bearer(role=Role.ADMINISTRATOR, line=None, posts=()):
    return {"Authorization": f"Bearer {issue_token('Integration', role, line, posts)}"}


class Api:
    def __init__(self, headers=None, person=None):
        self.client = Client(headers=headers)
        if person:
            self.client.force_login(person)

    def get(self, path, **headers):
        return self.client.get(ROOT + path, headers=headers)

    def post(self, path, body, **headers):
        raw = body if isinstance(body, bytes) else json.dumps(body)
        return self.client.post(ROOT + path, raw, "application/json", headers=headers)

    def pages(self, path):
        while path:
            response = self.get(path)
            assert response.status_code == 200, response.content
            page = response.json()
            yield page["results"]
            path = page["next"] and page["next"].partition(ROOT)[2]

    def rows(self, path):
        return [row for page in self.pages(path) for row in page]

    def column(self, path, name):
        return [row[name] for row in self.rows(path)]


def problem(response, status):
    """The problem document that the response must be."""
    assert response.status_code == status, response.content[:500]
    assert response["Content-Type"] == "application/problem+json"
    document = response.json()
    assert document["status"] == status
    assert all(document[name] for name in ("type", "title", "code", "detail"))
    return document


def connect(site):
    return closing(HTTPConnection(urlsplit(site).netloc, timeout=20))


@contextmanager
def request(site, path, headers, body=None):
    with connect(site) as connection:
        headers = {"Content-Type": "application/json", **headers}
        connection.request("GET" if body is None else "POST", ROOT + path, body, headers)
        with connection.getresponse() as response:
            yield response
