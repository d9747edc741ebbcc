import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from blockbook.db.storage import wal_is_safe
from blockbook.journal import triggers
from blockbook.journal.verification import verify
from tests.conftest import lift_journal_guards
from tests.railway import work

COLUMNS = "hash, body, op, post, section, train, outcome, day"
EVERYWHERE = ["UPDATE journal_entry SET train = '1'", "DELETE FROM journal_entry"]
CHANGES = {
    "sqlite": [
        "INSERT OR REPLACE INTO journal_entry SELECT * FROM journal_entry",
        f"""INSERT OR REPLACE INTO journal_entry (line_id, seq, {COLUMNS})
            SELECT line_id, seq, {COLUMNS} FROM journal_entry""",
        f"""INSERT OR REPLACE INTO journal_entry (id, line_id, seq, {COLUMNS})
            SELECT id, line_id, seq + 9, {COLUMNS} FROM journal_entry""",
    ],
    "postgresql": [
        "TRUNCATE journal_entry CASCADE",
        "TRUNCATE lines_line CASCADE",
        """INSERT INTO journal_entry SELECT * FROM journal_entry
            ON CONFLICT (id) DO UPDATE SET train = '1'""",
    ],
}


@pytest.mark.parametrize("statement", EVERYWHERE + CHANGES[connection.vendor])
def test_the_database_refuses_to_change_the_journal(line, statement):
    work(line, "p1", "A", train="3020")
    connection.check_constraints()  # PostgreSQL truncates nothing while checks are pending
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        connection.cursor().execute(statement)
    assert verify(line.pk).seq == 1


def test_the_triggers_are_there_after_all_migrations(db):
    assert triggers.missing(connection) == set()


def test_migrating_puts_lost_triggers_back(db):
    lift_journal_guards()
    assert triggers.missing(connection)
    call_command("migrate", verbosity=0, skip_checks=True)
    assert triggers.missing(connection) == set()


def test_no_model_has_changed_without_a_migration(db, capsys):
    call_command("makemigrations", check=True, dry_run=True)
    assert "No changes" in capsys.readouterr().out


def test_write_ahead_logging_is_used_only_on_a_mended_sqlite():
    assert all(map(wal_is_safe, [(3, 44, 6), (3, 50, 7), (3, 51, 3), (3, 52, 0)]))
    assert not any(map(wal_is_safe, [(3, 40, 1), (3, 44, 5), (3, 45, 9), (3, 51, 2)]))
