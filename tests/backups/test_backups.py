import gzip
import os
import subprocess
import sys
import threading
from io import StringIO
from itertools import count

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from blockbook.backups import archive, backup, restore, schema
from blockbook.backups.archive import File, Table
from blockbook.evidence.checkpoint_store import folder
from blockbook.evidence.jobs import make_checkpoints
from blockbook.evidence.models import StoredCheckpoint
from blockbook.journal import triggers
from blockbook.journal.verification import verify
from blockbook.lines.models import Line
from tests.conftest import lift_journal_guards
from tests.faults.cases import STUCK_RECEIVER, play
from tests.railway import new_line, new_person, work
from tests.released import traffic
from tests.released.reading import SAMPLES
from tests.services import ROOT

SAMPLE = SAMPLES[-1] / "backup.gz"


@pytest.fixture(autouse=True)
def data(settings, tmp_path):
    settings.DATA = tmp_path / "data"
    settings.DATA.mkdir()
    return settings.DATA


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.gz"


@pytest.fixture
def start_afresh(committing, settings, tmp_path):
    def start_afresh():
        lift_journal_guards()
        call_command("flush", interactive=False, reset_sequences=True, verbosity=0)
        settings.DATA = tmp_path / "new"
        settings.DATA.mkdir()

    return start_afresh


def every_row():
    models = apps.get_models(include_auto_created=True)
    return {m._meta.label: list(m._base_manager.order_by("pk").values()) for m in models}


def every_file(folder):
    paths = (p for p in folder.rglob("*") if p.suffix != ".lock")
    return {p.relative_to(folder): p.is_file() and p.read_bytes() for p in paths}


def rewritten(file, change, source=SAMPLE, **header):
    """Altered, and with a checksum that fits."""
    head = archive.header_of(source)
    for name, value in header.items():
        setattr(head, name, value)
    with archive.writing(file) as write:
        for part in (head, *change(list(archive.parts_of(source)))):
            write(part)
    return file


def test_every_row_key_and_checkpoint_comes_back(file, data, settings, start_afresh):
    traffic.run()
    before = every_row()
    call_command("backup", file)
    assert os.name == "nt" or file.stat().st_mode & 0o777 == 0o600
    start_afresh()
    (settings.DATA / "signing-key").write_text("another")
    call_command("restore", file)
    assert every_row() == before
    (aside,) = settings.DATA.glob("signing-key.replaced-*")
    assert aside.read_text() == "another"
    aside.unlink()
    assert every_file(settings.DATA) == every_file(data)
    assert not triggers.missing(connection)
    assert new_person("next").pk > max(row["id"] for row in before["people.Person"])

    with pytest.raises(CommandError, match="has data"):
        call_command("restore", file)


def test_every_table_of_the_database_is_covered(db):
    covered = {m._meta.db_table for m in schema.models_after(schema.applied(connection)).values()}
    assert set(connection.introspection.table_names()) - covered == {"django_migrations"}


def test_entries_are_taken_during_a_backup_and_stay_out_of_it(file, start_afresh):
    line = new_line()
    play(line, *STUCK_RECEIVER)
    made = []

    def write():
        made.append(work(line, "p1", "remark", text="Meanwhile."))
        connection.close()

    def between_rows(rows):
        if rows % 10 == 1:
            (writer := threading.Thread(target=write)).start()
            writer.join()

    backup.back_up(file, between_rows)
    assert len(made) > 5
    start_afresh()
    call_command("restore", file)
    assert verify(line.pk).seq == len(STUCK_RECEIVER)


def test_a_checkpoint_filed_during_the_backup_is_owed_again(file, committing):
    rewritten(file, lambda parts: [p for p in parts if "/works/" not in getattr(p, "path", "")])
    call_command("restore", file)
    assert {c.line_id for c in StoredCheckpoint.objects.filter(filed=False)} == {"works"}
    make_checkpoints()
    assert any((folder() / "works").iterdir())


@pytest.mark.slow
def test_an_earlier_schema_is_loaded_and_then_migrated(file, start_afresh):
    play(new_line(), *STUCK_RECEIVER)
    MigrationExecutor(connection).migrate([("faults", None)])
    try:
        call_command("backup", file)
    finally:
        call_command("migrate", verbosity=0)
    assert not [step for step in archive.header_of(file).migrations if step[0] == "faults"]
    start_afresh()
    call_command("restore", file)
    assert Line.objects.get().faults.get().part == "receiver"
    assert not triggers.missing(connection)


@pytest.mark.slow
def test_it_moves_into_a_new_sqlite_folder_and_back(file, tmp_path, start_afresh):
    """With TEST_DATABASE_URL: from PostgreSQL to SQLite, and to PostgreSQL again."""
    traffic.run()
    before = every_row()
    call_command("backup", file)
    own = {"BLOCKBOOK_DATA": str(tmp_path / "between"), "DATABASE_URL": ""}
    env = os.environ | own | {"DJANGO_SETTINGS_MODULE": "blockbook.settings"}
    for command in ("restore", "backup"):
        subprocess.run([sys.executable, "manage.py", command, file], env=env, cwd=ROOT, check=True)
    start_afresh()
    call_command("restore", file)
    assert every_row() == before


def test_a_journal_that_does_not_verify_leaves_nothing_behind(file, data, committing):
    def forged(part):
        if not isinstance(part, list):
            return part
        return [v.replace("Stiff", "Loose") if isinstance(v, str) else v for v in part]

    (data / "secret-key").write_text("ours")
    before = every_row(), every_file(data), schema.applied(connection)
    with pytest.raises(CommandError, match="coupled: entry 4: its content does not match its hash"):
        call_command("restore", rewritten(file, lambda parts: map(forged, parts)))
    assert (every_row(), every_file(data), schema.applied(connection)) == before


def test_a_later_checkpoint_in_the_data_folder_is_not_passed_over(
    file, data, settings, start_afresh
):
    line = new_line()
    call_command("backup", file)
    work(line, "p1", "remark", text="After the backup.")
    make_checkpoints()
    start_afresh()
    settings.DATA = data
    with pytest.raises(CommandError, match="entry 1: it is missing"):
        call_command("restore", file)


def _inside(change):
    return lambda raw: gzip.compress(change(gzip.decompress(raw)), 1)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda raw: b"", "not a Blockbook backup"),
        (lambda raw: b"SQLite format 3\0", "not a Blockbook backup"),
        (lambda raw: gzip.compress(b"{}"), "not a Blockbook backup"),
        (lambda raw: raw[: len(raw) // 2], "cut short"),
        (lambda raw: raw[:-3], "cut short"),
        (lambda raw: raw[:-8] + bytes(8), "damaged"),
        (_inside(lambda text: text[: text.rindex(b'{"type":"end"')]), "cut short"),
        (_inside(lambda text: text.replace(b"signaller-p1", b"signaller-p3")), "checksum"),
        (_inside(lambda text: text + b"[]\n"), "checksum"),
        (_inside(lambda text: text.replace(b"\n[", b"\n?", 1)), "damaged"),
        (_inside(lambda text: text.replace(b'"version":1', b'"version":99', 1)), "format 99"),
    ],
)
def test_a_spoilt_file_is_refused_with_the_cause(file, spoil, cause):
    file.write_bytes(spoil(SAMPLE.read_bytes()))
    with pytest.raises(archive.Refused, match=cause):
        [archive.header_of(file), *archive.parts_of(file)]


@pytest.mark.parametrize(
    ("extra", "header", "cause"),
    [
        ([File("../outside-key", b"")], {}, "no file of the data folder"),
        ([Table("other.model", [])], {}, "tables are not those"),
        ([[]], {}, "does not fit"),
        ([], {"migrations": [("journal", "9999_later")]}, "journal.9999_later is unknown"),
    ],
)
def test_foreign_content_is_refused_before_the_database_is_opened(file, extra, header, cause):
    with pytest.raises(archive.Refused, match=cause):
        restore.restore(rewritten(file, lambda parts: parts + extra, **header))


def test_a_failed_backup_keeps_the_last_one_and_no_other_file_is_replaced(file, data, committing):
    def full(rows):
        raise OSError

    new_line()
    file.write_text("notes")
    with pytest.raises(CommandError, match="is no backup"):
        call_command("backup", file)
    file.write_bytes(SAMPLE.read_bytes())
    with pytest.raises(OSError):  # noqa: PT011
        backup.back_up(file, full)
    assert file.read_bytes() == SAMPLE.read_bytes()
    assert not [*file.parent.glob(".*"), *data.glob(".*")]
    with pytest.raises(CommandError, match="No such file"):
        call_command("backup", data / "missing" / "backup.gz")


def test_long_commands_show_progress(file, tmp_path, start_afresh, monkeypatch):
    def shown(*words):
        call_command(*words, stderr=(err := StringIO()))
        return err.getvalue()

    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    monkeypatch.setattr("blockbook.evidence.progress.monotonic", count(step=10).__next__)
    work(new_line(), "p1", "remark", text="Fog.")
    for words in (["verify"], ["rebuild", "line"], ["export", "line", tmp_path / "export"]):
        assert "at entry 1 of 1" in shown(*words)
    assert "copying row 2" in shown("backup", file)
    start_afresh()
    stages = shown("restore", file)
    assert all(s in stages for s in ("checking row 1", "loading row", "line: verifying entry 1/1"))
