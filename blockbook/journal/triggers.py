"""Installs the triggers by which the database itself refuses to change or remove an entry.

A journal can only be deleted from its title page on. That page goes only if it says itself that the
line is for training or a meeting, and if the journal ends in `LAST_WORD`, which no stray `DELETE`
brings. No trigger reads the line's row: it can be changed, and SQLite could not migrate its table.
"""

from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper

TABLE = "journal_entry"
_REFUSE = "BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END"
LAST_WORD = "delete_line"
_JOURNAL = f"FROM {TABLE} WHERE line_id = OLD.line_id"


def _may_go(kind: str) -> str:
    """The title page has the kind as it was typed, in any case and with any spaces around it."""
    return f"""COALESCE(CASE
        WHEN OLD.seq > 0 THEN NOT EXISTS (SELECT 1 {_JOURNAL} AND seq = 0)
        WHEN (SELECT op {_JOURNAL} ORDER BY seq DESC LIMIT 1) = '{LAST_WORD}'
            THEN lower({kind}) LIKE '%training%' OR lower({kind}) LIKE '%meeting%'
        END, 1 = 0)"""


_MAY_GO_SQLITE = _may_go("json_extract(OLD.body, '$.fields.description.kind')")
_MAY_GO_POSTGRESQL = _may_go("OLD.body::json #>> '{fields,description,kind}'")

TRIGGERS = {
    "sqlite": {
        "journal_no_update": f"BEFORE UPDATE ON {TABLE} {_REFUSE}",
        "journal_kept": f"BEFORE DELETE ON {TABLE} WHEN NOT {_MAY_GO_SQLITE} {_REFUSE}",
        # INSERT OR REPLACE deletes without firing the trigger above, unless the connection has
        # asked for recursive triggers. This one holds on any connection.
        "journal_no_replace": f"""BEFORE INSERT ON {TABLE}
            WHEN EXISTS (SELECT 1 FROM {TABLE} WHERE id = NEW.id)
              OR EXISTS (SELECT 1 FROM {TABLE} WHERE line_id = NEW.line_id AND seq = NEW.seq)
            {_REFUSE}""",
    },
    "postgresql": {
        "journal_kept": f"""BEFORE DELETE ON {TABLE}
            FOR EACH ROW EXECUTE FUNCTION journal_keep()""",
        "journal_no_update": f"""BEFORE UPDATE ON {TABLE}
            FOR EACH ROW EXECUTE FUNCTION journal_refuse()""",
        "journal_no_truncate": f"""BEFORE TRUNCATE ON {TABLE}
            FOR EACH STATEMENT EXECUTE FUNCTION journal_refuse()""",
    },
}
_FUNCTION = """CREATE OR REPLACE FUNCTION journal_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN RAISE integrity_constraint_violation USING MESSAGE = 'the journal is append-only';
    END $$"""
_KEEP = f"""CREATE OR REPLACE FUNCTION journal_keep() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN IF ({_MAY_GO_POSTGRESQL}) THEN RETURN OLD; END IF;
    RAISE integrity_constraint_violation USING MESSAGE = 'the journal is append-only';
    END $$"""
_SUPERSEDED = {"sqlite": "journal_no_delete", "postgresql": f"journal_no_change ON {TABLE}"}
"""Release 0.1.0 installed these, which let no journal be deleted."""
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
    if not (names := sorted(missing(connection))):
        return
    with transaction.atomic(connection.alias), connection.cursor() as cursor:
        for name in names:
            if connection.vendor == "postgresql":
                cursor.execute(_FUNCTION)
                cursor.execute(_KEEP)
            cursor.execute(f"CREATE TRIGGER {name} {TRIGGERS[connection.vendor][name]}")
        cursor.execute(f"DROP TRIGGER IF EXISTS {_SUPERSEDED[connection.vendor]}")
