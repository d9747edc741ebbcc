import queue
import socket
from contextlib import closing
from http.client import HTTPConnection
from io import StringIO

import pytest
from django.core.management import call_command

from blockbook.lines.models import Line
from blockbook.people.first_start import setup_code
from blockbook.server import runner
from blockbook.service import network, phones
from tests.administration.serving import NETWORK, serving
from tests.conftest import lift_journal_guards
from tests.railway import PASSWORD, new_line, new_person, work

BACKUP = "/installation/backup/"


@pytest.fixture(autouse=True)
def _data(settings, tmp_path):
    settings.DATA = tmp_path


def test_a_downloaded_backup_is_restored(committing, client, settings, tmp_path):
    head = work(new_line(), "p1", "A", train="1").hash
    client.force_login(new_person("root", is_admin=True))
    assert client.post(BACKUP, {"password": "wrong"}).status_code == 400
    response = client.post(BACKUP, {"password": PASSWORD})
    assert "being downloaded already" in client.post(BACKUP, {"password": PASSWORD}).text
    (file := tmp_path / "backup.gz").write_bytes(response.getvalue())
    assert not [*tmp_path.glob(".snapshot-*")]
    lift_journal_guards()
    call_command("flush", interactive=False, verbosity=0)
    call_command("restore", file)
    assert Line.objects.get().head == head


def test_a_full_disk_is_named_and_the_next_try_is_free(db, client, monkeypatch, tmp_path):
    def fail(path):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("blockbook.backups.download.back_up", fail)
    client.force_login(new_person("root", is_admin=True))
    for _ in range(2):
        assert "No space left" in client.post(BACKUP, {"password": PASSWORD}).text
    assert not [*tmp_path.iterdir()]


def test_phones_join_and_leave_without_a_restart(committing, monkeypatch, settings, tmp_path):
    with serving(monkeypatch, settings, tmp_path) as port:
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection((NETWORK, port))
        phones.choose(allowed=True)
        with closing(HTTPConnection(NETWORK, port, timeout=10)) as phone:
            phone.request("GET", "/healthz")
            with phone.getresponse() as response:
                assert (response.status, bool(response.read())) == (200, True)
            phones.choose(allowed=False)
            assert phone.sock.recv(1) == b""
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection((NETWORK, port))
        with socket.create_server((NETWORK, port)):
            phones.choose(allowed=True)
            assert phones.failures[0].startswith(NETWORK)
    with serving(monkeypatch, settings, tmp_path) as port:
        assert phones.may_join()
        phones.apply_now()
        socket.create_connection((NETWORK, port)).close()


@pytest.fixture
def start(db, monkeypatch):
    """Gives the address that the browser opened, and whether the answer on phones is followed."""
    opened, followed = queue.Queue(), []

    def run(application, listener, for_phones):
        listener.close()
        followed.append(for_phones)

    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    monkeypatch.setattr(network, "listening", None)
    monkeypatch.setattr(runner, "run", run)
    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setenv("BROWSER", "any")

    def start(*flags):
        call_command("start", "--port", "0", *flags, stdout=StringIO())
        return opened.get(timeout=10).split("/", 3)[3], followed.pop()

    return start


def test_start_opens_the_first_page_and_flags_and_settings_win(start, settings):
    assert start() == (f"setup/?code={setup_code()}", True)
    new_person("root", is_admin=True)
    assert start("--host", "127.0.0.1") == ("", False)
    settings.PUBLIC_URL = "http://localhost"
    assert start() == ("", False)
