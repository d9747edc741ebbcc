import os
import re
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from io import StringIO
from urllib.parse import urlencode

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.core.exceptions import ImproperlyConfigured

from blockbook.management.commands import serve
from blockbook.people.first_start import setup_code
from blockbook.people.models import Person
from blockbook.service import proxy
from tests.railway import PASSWORD, new_person
from tests.services import ROOT, command, free_port

PUBLIC = "https://localhost:8443"
PROXY = "127.0.0.2"


def ask(port, path, client=None, form=None, *, source=PROXY):
    headers = {"X-Forwarded-For": client, "X-Forwarded-Proto": "https"} if client else {}
    if form:
        form = urlencode(form | {"csrfmiddlewaretoken": "a" * 32})
        headers |= {"Origin": PUBLIC, "Cookie": "csrftoken=" + "a" * 32}
        headers["Content-Type"] = "application/x-www-form-urlencoded"
    with closing(HTTPConnection("127.0.0.1", port, 60, (source, 0))) as connection:
        connection.request("POST" if form else "GET", path, form, headers)
        response = connection.getresponse()
        response.read()
    return response


@pytest.mark.slow
def test_an_https_address_is_enough_for_the_deployment_check(tmp_path):
    env = {"BLOCKBOOK_DATA": str(tmp_path), "BLOCKBOOK_URL": "https://books.example"}
    done = subprocess.run(
        [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"],
        env=os.environ | env | {"DJANGO_SETTINGS_MODULE": "blockbook.settings"},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "(0 silenced)" in done.stdout


def test_plain_http_is_the_default(client, db):
    new_person("administrator", is_admin=True)
    response = client.get("/sign-in/")
    assert response.status_code == 200
    assert not response.cookies["csrftoken"]["secure"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "darwin", reason="It has only one loopback address.")
def test_only_the_proxy_is_believed(committing, settings):
    # The server has the product's hasher. One round keeps the test quick.
    quick = PBKDF2PasswordHasher().encode(PASSWORD, "a" * 22, iterations=1)
    Person.objects.create(username="administrator", is_admin=True, password=quick)
    port, form = free_port(), {"username": "administrator", "password": PASSWORD}
    env = {"BLOCKBOOK_URL": PUBLIC, "BLOCKBOOK_PROXIES": PROXY}
    with command("serve", "--port", port, port=port, **env):
        stranger = ask(port, "/sign-in/", "198.51.100.1", source="127.0.0.1")
        assert stranger.headers["Location"] == f"{PUBLIC}/sign-in/"
        probes = [ask(port, path).status for path in ("/healthz", "/readyz", "/metrics")]
        assert probes == [200, 200, 401]

        ask(port, "/sign-in/", "203.0.113.1, 198.51.100.1", form | {"password": "wrong"})
        attempts = AccessAttempt.objects.filter(ip_address="198.51.100.1")
        assert attempts.update(failures_since_start=settings.AXES_FAILURE_LIMIT) == 1
        assert ask(port, "/sign-in/", "203.0.113.2, 198.51.100.1", form).status == 429
        welcome = ask(port, "/sign-in/", "198.51.100.2", form)
    assert welcome.status == 302
    assert welcome.headers["Strict-Transport-Security"]
    assert re.search(r"sessionid=.*Secure", "\n".join(welcome.headers.get_all("Set-Cookie")))


def test_proxies_are_networks_in_either_version():
    assert proxy.trusted("10.0.0.0/8, ::1") == ["10.0.0.0/8", "::ffff:10.0.0.0/104", "::1/128"]
    with pytest.raises(ImproperlyConfigured, match="BLOCKBOOK_PROXIES: 'caddy'"):
        proxy.trusted("caddy")


@pytest.mark.parametrize("terminal", [True, False])
def test_a_service_does_not_log_the_set_up_code(settings, terminal):
    settings.BEHIND_TLS, out = True, StringIO()
    out.isatty = lambda: terminal
    serve.Command(stdout=out).ask_for_an_administrator(PUBLIC)
    assert (setup_code() in out.getvalue()) is terminal
