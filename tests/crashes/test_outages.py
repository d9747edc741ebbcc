"""What people are told while the database is away."""

import json
import sqlite3

import pytest
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse

from tests.railway import PASSWORD, new_line, new_person

DESK = "/lines/line/posts/p1/"
OFFER = {"section": "s", "steps": json.dumps([{"op": "A"}]), "train": "3020"}
EXECUTE = "django.db.backends.utils.CursorWrapper._execute"


def lost(*args, **kwargs):
    raise OperationalError


def signed_in():
    client = Client(raise_request_exception=False)
    client.force_login(new_person("instructor", is_admin=True))
    return client


@pytest.mark.parametrize("path", ["/", DESK, "/api/v1/docs/"])
def test_a_page_says_that_the_database_is_away(line, monkeypatch, path):
    client = signed_in()
    with monkeypatch.context() as patch:
        patch.setattr(EXECUTE, lost)
        answer = client.get(path)
    assert answer.status_code == 503
    assert "<h1>The database cannot be reached" in answer.text
    assert client.get(path, follow=True).status_code == 200


def test_signing_in_says_so_too(db, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(EXECUTE, lost)
        client = Client(raise_request_exception=False)
        answer = client.post(reverse("sign-in"), {"username": "someone", "password": PASSWORD})
    assert answer.status_code == 503


def test_another_fault_is_still_a_500(line, monkeypatch):
    client = signed_in()
    with monkeypatch.context() as patch:
        patch.setattr(EXECUTE, lambda *args: 1 / 0)
        assert client.get(DESK).status_code == 500


def test_the_desk_says_that_the_entry_was_not_made(line, monkeypatch):
    client = signed_in()
    with monkeypatch.context() as patch:
        patch.setattr(EXECUTE, lost)
        answer = client.post(f"{DESK}operation/", OFFER)
    assert (answer.status_code, answer["Entry-Made"]) == (503, "no")
    assert answer.text.lstrip().startswith("<div")
    assert "The entry was not made." in answer.text


def test_the_desk_does_not_deny_an_entry_whose_commit_went_unanswered(committing, monkeypatch):
    line, client, commit = new_line(), signed_in(), connection.commit
    key = {"Idempotency-Key": "press"}
    with monkeypatch.context() as patch:
        patch.setattr(connection, "commit", lambda: (commit(), lost()))
        answer = client.post(f"{DESK}operation/", OFFER, headers=key)
    assert (answer.status_code, answer["Entry-Made"]) == (503, "unknown")
    assert "not known" in answer.text
    assert line.entries.filter(op="A").count() == 1
    assert client.post(f"{DESK}operation/", OFFER, headers=key).status_code == 204
    assert line.entries.filter(op="A").count() == 1


def test_a_commit_that_found_no_room_made_no_entry(committing, monkeypatch):
    def no_room():
        cause = sqlite3.OperationalError()
        cause.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise OperationalError from cause

    new_line()
    client = signed_in()
    with monkeypatch.context() as patch:
        patch.setattr(connection, "commit", no_room)
        answer = client.post(f"{DESK}operation/", OFFER)
    assert (answer.status_code, answer["Entry-Made"]) == (503, "no")
