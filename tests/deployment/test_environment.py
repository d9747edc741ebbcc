"""What an installation types into its environment."""

import re
import runpy
import socket
import subprocess
import tomllib
import traceback
from contextlib import suppress

import pytest
import redis
from django.core.exceptions import ImproperlyConfigured
from django.urls import reverse
from kombu import Connection
from kombu.exceptions import OperationalError

from blockbook import cli
from blockbook.background.redis_urls import for_celery, for_redis
from tests.railway import new_person
from tests.services import ROOT, Process, eventually, free_port


@pytest.fixture
def settings_with(monkeypatch, tmp_path):
    def load(**variables):
        for name, value in {"BLOCKBOOK_DATA": str(tmp_path), **variables}.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(str(ROOT / "blockbook" / "settings.py"))

    return load


@pytest.mark.parametrize("key", ["$k3y-of-my-own", "$$k3y", "$", "k3y$"])
@pytest.mark.parametrize("name", ["SECRET_KEY", "SIGNING_KEY"])
def test_a_key_is_taken_as_typed(settings_with, name, key):
    assert settings_with(**{f"BLOCKBOOK_{name}": key})[name] == key


def test_a_value_may_name_a_variable_that_is_set(settings_with):
    assert settings_with(BLOCKBOOK_SECRET_KEY="$OTHER", OTHER="k3y")["SECRET_KEY"] == "k3y"


@pytest.mark.parametrize("hosts", ["a,b", "a, b", " a b ", "a,,b,\r\n"])
def test_spaces_are_no_part_of_a_host(settings_with, hosts):
    assert settings_with(BLOCKBOOK_HOSTS=hosts)["ALLOWED_HOSTS"][3:] == ["a", "b"]


@pytest.mark.parametrize(("scheme", "way"), [("smtp+ssl", "SSL"), ("smtp+tls", "TLS")])
def test_mail_is_encrypted_as_the_manual_says(settings_with, scheme, way):
    assert settings_with(EMAIL_URL=f"{scheme}://a:b@127.0.0.1:465")[f"EMAIL_USE_{way}"]


def test_a_misspelt_certificate_check_is_refused(settings_with):
    with pytest.raises(ImproperlyConfigured, match="ssl_cert_reqs"):
        settings_with(REDIS_URL="rediss://127.0.0.1/0?ssl_cert_reqs=requierd")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("BLOCKBOOK_SECRET_KEY", "$NOT_SET"),
        ("REDIS_URL", "/run/redis.sock"),
        ("EMAIL_URL", "smtp+ssl://user:hunter#2@localhost:465"),
        ("EMAIL_URL", "mail.localhost"),
        ("DATABASE_URL", "postgresql://user:hunter/2@localhost:5432/blockbook"),
    ],
)
def test_a_slip_is_refused_by_its_name_and_shows_no_password(settings_with, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refused:
        settings_with(**{name: value})
    assert "hunter" not in "".join(traceback.format_exception(refused.value))


def test_the_command_gives_its_own_version(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["blockbook", "--version"])
    monkeypatch.setattr(cli, "redact_uncaught_errors", lambda: None)
    cli.main()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert capsys.readouterr().out == f"{project['version']}\n"


def queue_a_task(url):
    with Connection(for_celery(url)) as broker:
        broker.ensure_connection(max_retries=0)
        broker.SimpleQueue("tasks").put("one")


def queued(url):
    with redis.Redis.from_url(for_redis(url)) as client:
        return client.llen("tasks")


@pytest.mark.slow
@pytest.mark.parametrize(
    "form",
    [
        "unix://:p%40ss@{}",
        "unix://:p%40ss@{}?db=3",
        "unix://{}?db=3&password=p%40ss",
        "redis+socket://:p%40ss@{}?virtual_host=3",
    ],
)
def test_celery_and_the_relay_meet_at_a_unix_socket(tmp_path_factory, form):
    path = tmp_path_factory.mktemp("redis") / "s"

    def listens():
        with suppress(OSError), socket.socket(socket.AF_UNIX) as probe:
            probe.connect(str(path))
            return True

    options = ("--port", 0, "--unixsocket", path, "--requirepass", "p@ss", "--save", "")
    with Process("redis-server", *options, "--dir", path.parent):
        eventually(listens)
        queue_a_task(form.format(path))
        assert queued(form.format(path)) == 1


@pytest.mark.slow
def test_celery_checks_the_certificate_and_its_name(tmp_path):
    port, key, certificate = free_port(), tmp_path / "key", tmp_path / "certificate"
    make = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=a -addext"
    subprocess.run(
        [*make.split(), "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
        check=True,
    )
    options = ("--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--tls-auth-clients", "no")
    files = ("--tls-key-file", key, "--tls-cert-file", certificate, "--dir", tmp_path)
    unknown = f"rediss://127.0.0.1:{port}/0"
    trusted = f"{unknown}?ssl_ca_certs={certificate}"
    with Process("redis-server", *options, *files, "--save", "", port=port):
        for url in (unknown, trusted.replace("127.0.0.1", "localhost")):
            with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
                queue_a_task(url)
        for count, url in enumerate((trusted, f"{unknown}?ssl_cert_reqs=CERT_NONE"), 1):
            queue_a_task(url)
            assert queued(url) == count


def test_the_backup_page_names_each_key_that_a_backup_lacks(db, client, monkeypatch):
    client.force_login(new_person("admin", is_admin=True))
    monkeypatch.setenv("BLOCKBOOK_SECRET_KEY", "in the environment")
    monkeypatch.delenv("BLOCKBOOK_SIGNING_KEY", raising=False)
    page = client.get(reverse("installation")).text
    assert re.findall(r"(\w+) is not in the backup", page) == ["BLOCKBOOK_SECRET_KEY"]
