import logging
import os
import subprocess
import sys
from io import StringIO

import pytest
from django.test import Client

from blockbook.people.first_start import setup_code
from blockbook.people.links import welcome_path
from blockbook.people.tokens import issue_token
from interlock import Role
from tests.railway import PASSWORD, new_person
from tests.services import ROOT


@pytest.fixture
def log(monkeypatch):
    """What the product's own handler writes."""
    (console,) = (each for each in logging.getLogger().handlers if each.name == "console")
    monkeypatch.setattr(console, "stream", written := StringIO())
    return written


@pytest.mark.parametrize(
    ("text", "secret"),
    [
        ("signing with whsec_{}", "c2VjcmV0+c2VjcmV0/c2VjcmV0="),
        ("Authorization: Bearer {}", "some.other-kind_of.token"),
        ("GET /join/12/{}/", "Zk3-aa_Qw"),
        ("POST to https://hooks.example/services/{}", "T01/B02/xyz"),
        ("POST to http://hooks.example:81?key={}", "xyz"),
        ("cannot reach redis://:{}@cache/0", "p@ss"),
        ("host=db password={} user=b", "'two words'"),
        ("{{'new_password1': '{}'}}", "two words"),
        ("DETAIL:  Failing row contains (1, {}).", "xyz"),
    ],
)
def test_what_looks_like_a_secret_is_hidden(log, text, secret):
    logging.getLogger("any.library").warning("%s", text.format(secret))
    assert "[hidden]" in log.getvalue()
    assert secret[-3:] not in log.getvalue()


def test_a_traceback_keeps_its_cause_and_loses_its_secrets(log, db, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgresql://b:of%20the%20database@db/b")
    monkeypatch.setenv("REDIS_URL", "redis://:of-redis@cache/0")
    monkeypatch.setenv("EMAIL_URL", "smtp+tls://b:of-the-mail@mail:587")
    monkeypatch.setenv("BLOCKBOOK_SIGNING_KEY", "of-the-checkpoints")
    secrets = ["of the database", "of-redis", "of-the-mail", "of-the-checkpoints", setup_code()]
    secrets.append(issue_token("test", Role.VIEWER))
    try:
        raise RuntimeError("the lamp is out") from ValueError(*secrets)
    except RuntimeError:
        logging.getLogger("blockbook").exception("It failed")
    assert "RuntimeError: the lamp is out" in log.getvalue()
    assert [secret for secret in secrets if secret in log.getvalue()] == []


def test_a_500_gives_away_neither_a_link_nor_a_password(log, db, monkeypatch):
    def fail(*args, **kwargs):
        raise RuntimeError(args)

    client = Client(raise_request_exception=False)
    link = welcome_path(new_person("administrator", is_admin=True))
    monkeypatch.setattr("blockbook.people.models.Person.check_password", fail)
    form = {"username": "administrator", "password": PASSWORD}
    answer = client.post("/sign-in/", form)
    assert answer.status_code == 500
    monkeypatch.setattr("blockbook.people.links.WelcomeLinks.check_token", lambda *args: 1 / 0)
    assert client.get(link).status_code == 500
    assert log.getvalue().count("Internal Server Error") == 2
    for secret in (PASSWORD, link.split("/")[-2]):
        assert secret not in log.getvalue() + answer.text


@pytest.mark.slow
def test_a_badly_quoted_password_is_not_printed_at_the_start(tmp_path):
    env = {"BLOCKBOOK_DATA": str(tmp_path), "DATABASE_URL": "postgresql://b:lantern/9@127.0.0.1/b"}
    done = subprocess.run(
        [sys.executable, "manage.py", "check"],
        env=os.environ | env | {"DJANGO_SETTINGS_MODULE": "blockbook.settings"},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "lantern" not in done.stdout + done.stderr
