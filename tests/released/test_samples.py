"""What each release wrote, this one still reads."""

import lzma
import os
import subprocess
import sys
from io import StringIO

import pytest
from django.conf import global_settings
from django.core.management import call_command

from blockbook.journal.verification import verify
from blockbook.lines.models import Line
from tests.railway import work
from tests.released.reading import SAMPLES, check
from tests.services import ROOT

pytestmark = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)

OPENING = """
import sys, django
django.setup()
from django.conf import settings
settings.ALLOWED_HOSTS = ["testserver"]
from tests.released.reading import check
check(sys.argv[1])
"""


@pytest.mark.slow
def test_its_database_migrates_and_goes_on_working(sample, tmp_path):
    database = lzma.decompress((sample / "blockbook.sqlite3.xz").read_bytes())
    (tmp_path / "blockbook.sqlite3").write_bytes(database)
    if (key := sample / "secret-key.xz").exists():
        (tmp_path / "secret-key").write_bytes(lzma.decompress(key.read_bytes()))
    own = {"BLOCKBOOK_DATA": str(tmp_path), "DATABASE_URL": ""}
    env = os.environ | own | {"DJANGO_SETTINGS_MODULE": "blockbook.settings"}
    subprocess.run([sys.executable, "-c", OPENING, sample], env=env, cwd=ROOT, check=True)


def test_its_backup_restores_and_goes_on_working(sample, committing, settings, tmp_path):
    """It was taken on SQLite, so with TEST_DATABASE_URL this is a move to PostgreSQL."""
    settings.DATA, settings.PASSWORD_HASHERS = tmp_path, global_settings.PASSWORD_HASHERS
    call_command("restore", sample / "backup.gz")
    check(sample)


def test_its_export_verifies_against_its_checkpoint(sample):
    call_command(
        *("verify", "--file", sample / "export.jsonl"),
        *("--checkpoint", sample / "checkpoint.json", "--public-key", sample / "public-key.txt"),
        stdout=(out := StringIO()),
    )
    assert "Checkpoints that agree: 1" in out.getvalue()


def test_its_line_description_loads(sample, db, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    call_command("load_line", sample / "line.toml")
    assert not work(Line.objects.get(), "heidebeek", "A", train="1").record.refused
    assert verify("demo").seq == 1
