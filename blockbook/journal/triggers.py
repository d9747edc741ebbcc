"""Installs the triggers by which the database itself refuses to change or remove an entry."""

from django.db.backends.base.base import BaseDatabaseWrapper

TABLE = "journal_entry"
_REFUSE = "BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END"

TRIGGERS = {
    "sqlite": {
        "journal_no_update": f"BEFORE UPDATE ON {TABLE} {_REFUSE}",
        "journal_no_delete": f"BEFORE DELETE ON {TABLE} {_REFUSE}",
        # INSERT OR REPLACE deletes without firing the trigger above, unless the connection has
        # asked for recursive triggers. This one holds on any connection.
        "journal_no_replace": f"""BEFORE INSERT ON {TABLE}
            WHEN EXISTS (SELECT 1 FROM {TABLE} WHERE id = NEW.id)
              OR EXISTS (SELECT 1 FROM {TABLE} WHERE line_id = NEW.line_id AND seq = NEW.seq)
            {_REFUSE}""",
    },
    "postgresql": {
        "journal_no_change": f"""BEFORE UPDATE OR DELETE ON {TABLE}
            FOR EACH ROW EXECUTE FUNCTION journal_refuse()""",
        "journal_no_truncate": f"""BEFORE TRUNCATE ON {TABLE}
            FOR EACH STATEMENT EXECUTE FUNCTION journal_refuse()""",
    },
}
_FUNCTION = """CREATE OR REPLACE FUNCTION journal_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN RAISE integrity_constraint_violation USING MESSAGE = 'the journal is append-only';
    END $$"""
_PRESENT = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": f"SELECT tgname FROM pg_trigger WHERE tgrelid = '{TABLE}'::regclass",
}


def missing(connection: BaseDatabaseWrapper) -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_PRESENT[connection.vendor])
        return set(TRIGGERS[connection.vendor]) - {name for (name,) in cursor.fetchall()}


def install(connection: BaseDatabaseWrapper) -> None:
    """Runs after every `migrate`: SQLite alters a table by copying it, which drops its triggers."""
    if TABLE not in connection.introspection.table_names():
        return
    with connection.cursor() as cursor:
        for name in sorted(missing(connection)):
            if connection.vendor == "postgresql":
                cursor.execute(_FUNCTION)
            cursor.execute(f"CREATE TRIGGER {name} {TRIGGERS[connection.vendor][name]}")
