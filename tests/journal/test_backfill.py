"""A book that a later migration adds is filled from the journals that are already there."""

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from blockbook.books.models import CorrectionRow
from blockbook.books.projections import CorrectionLists
from blockbook.journal.projection import PROJECTIONS
from blockbook.journal.verification import verify
from tests.conftest import lift_journal_guards
from tests.railway import new_line, work

BEFORE_THE_BOOK = ("books", "0001_initial")


def migrate():
    call_command("migrate", verbosity=0, skip_checks=True)


@pytest.fixture
def old_installation(committing):
    """Lines “a” and “b” each have a correction, and there is no table of corrections yet."""
    for pk in "ab":
        work(line := new_line(id=pk), "p1", "A", train="1")
        work(line, "p1", "correction", entry=1, text="It was train 2.")
    assert CorrectionRow.objects.count() == 2
    MigrationExecutor(connection).migrate([BEFORE_THE_BOOK])
    yield
    migrate()


def test_each_projection_has_a_table_of_its_own():
    assert len({kind.model._meta.db_table for kind in PROJECTIONS}) == len(PROJECTIONS)


def test_a_book_from_a_second_migration_is_filled_once(old_installation):
    migrate()
    assert verify("a").seq == verify("b").seq == 2
    # Filling it again would hide from `verify` that somebody has removed rows.
    CorrectionRow.objects.all().delete()
    migrate()
    assert not CorrectionRow.objects.exists()


def test_it_is_filled_at_the_next_start_if_the_process_dies_first(old_installation, monkeypatch):
    def die(projection):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(CorrectionLists, "clear", die)
        with pytest.raises(KeyboardInterrupt):
            migrate()
    migrate()
    assert verify("a").seq == verify("b").seq == 2


def test_a_line_that_fails_holds_up_no_other_and_is_tried_again(old_installation, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(CorrectionLists, "clear", lambda self: 1 / (self.line.pk != "a"))
        migrate()
    assert CorrectionRow.objects.get().line_id == "b"
    migrate()
    assert verify("a").seq == 2


def test_it_is_filled_when_an_old_backup_is_restored(old_installation, settings, tmp_path):
    settings.DATA = tmp_path
    call_command("backup", tmp_path / "backup.gz")
    migrate()
    lift_journal_guards()
    call_command("flush", interactive=False, verbosity=0)
    call_command("restore", tmp_path / "backup.gz")
    assert CorrectionRow.objects.count() == 2
