import shutil
from datetime import timedelta

import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError
from django.utils import timezone

from blockbook.evidence import checkpoint_store
from blockbook.evidence.checkpoint import DAILY, Checkpoint
from blockbook.evidence.checkpoint_store import folder
from blockbook.evidence.jobs import make_checkpoints
from blockbook.evidence.models import Bookmark
from blockbook.journal.record import NO_HASH
from blockbook.people.rights import rights_on
from tests.railway import work


def made(line):
    return [(row.checkpoint.reason, row.seq) for row in line.checkpoints.order_by("id")]


def files(line):
    return {path.read_text() for path in (folder() / line.pk).iterdir()}


def test_each_hand_over_gets_one_however_late_the_job_runs(live_line, cast, monkeypatch):
    monkeypatch.setattr(checkpoint_store, "STRETCH", 2)
    one, two = rights_on("live", cast.signaller_1), rights_on("live", cast.signaller_2)
    work(live_line, "p1", "sign_on", one)
    assert work(live_line, "p1", "sign_on", two).record.refused
    work(live_line, "p1", "sign_off", one)
    work(live_line, "p1", "sign_on", two, acknowledged=True)
    work(live_line, "p1", "relieve", rights_on("live", cast.supervisor))
    make_checkpoints()
    Bookmark.objects.update(seq=0)  # as a second run that began at the same time sees it
    make_checkpoints()
    assert made(live_line) == [*[("hand_over", seq) for seq in (1, 3, 4, 5)], ("daily", 5)]
    assert files(live_line) == {row.text for row in live_line.checkpoints.all()}
    for row in live_line.checkpoints.all():
        assert row.checkpoint.head == live_line.entries.get(seq=row.seq).hash


def test_one_a_day(worked, monkeypatch):
    now = timezone.now()
    for days in (0, 0, 2):
        monkeypatch.setattr(timezone, "now", lambda days=days: now + timedelta(days))
        make_checkpoints()
        work(worked, "p1", "remark", text="Fog.")
    assert made(worked) == [("daily", 5), ("daily", 7)]


def test_a_file_that_could_not_be_written_stays_pending(worked, caplog):
    folder().mkdir()
    (folder() / "line").touch()
    make_checkpoints()
    assert "will try again" in caplog.text
    (folder() / "line").unlink()
    make_checkpoints()
    assert files(worked) == {worked.checkpoints.get().text}


def test_verify_holds_the_line_against_stored_filed_and_brought(worked, run, keep):
    make_checkpoints()
    assert "agree: 1, the latest at entry 5" in run("verify", "line")
    true, other = worked.checkpoints.get().text, Checkpoint.signed("line", 2, NO_HASH, DAILY).text()

    with pytest.raises(CommandError, match=r"entry 2: .*kept\.json"):
        run("verify", "line", "--checkpoint", keep(other))
    with pytest.raises(CommandError, match="entry 6: it is missing"):
        run("verify", "--checkpoint", keep(Checkpoint.signed("line", 9, NO_HASH, DAILY).text()))
    with pytest.raises(CommandError, match="another key"):
        run("verify", "line", "--public-key", NO_HASH)
    for text, cause in ((other, "entry 2: .*in the database"), (true.replace(":5", ":4"), "valid")):
        worked.checkpoints.update(text=text)
        with pytest.raises(CommandError, match=cause):
            run("verify", "line")
    worked.checkpoints.all().delete()
    (folder() / "line" / "old.json").write_text(other)
    with pytest.raises(CommandError, match=r"entry 2: .*old\.json"):
        run("verify", "line")


def test_verify_notices_a_line_that_is_gone(worked, run):
    make_checkpoints()
    shutil.copytree(folder() / "line", folder() / "gone")
    with pytest.raises(CommandError, match="gone: it has checkpoints"):
        run("verify")


def test_a_changed_key_is_reported_and_breaks_nothing(worked, run, settings):
    make_checkpoints()
    settings.SIGNING_KEY = "another key, of thirty-two letters"
    assert "not this server’s" in run("verify")


def test_servers_with_one_setting_share_a_key(settings, tmp_path):
    def key_in(name):
        settings.DATA = tmp_path / name
        settings.DATA.mkdir(exist_ok=True)
        return Checkpoint.signed("line", 0, NO_HASH, DAILY).public_key

    assert key_in("a") == key_in("a") != key_in("b")
    settings.SIGNING_KEY = "another key, of thirty-two letters"
    assert key_in("a") == key_in("b")
    settings.SIGNING_KEY = "short"
    with pytest.raises(ImproperlyConfigured, match="32"):
        apps.get_app_config("evidence").ready()
