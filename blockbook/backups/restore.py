"""Restores a backup in one transaction: schema, rows, later migrations and verification."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.utils.translation import gettext as _

from blockbook.backups import archive, data_folder, schema, tables
from blockbook.backups.archive import File, Refused, Row, Table
from blockbook.evidence.checkpoint_store import file_of
from blockbook.evidence.database_check import filed_lines, verify_checkpoints
from blockbook.evidence.models import StoredCheckpoint
from blockbook.evidence.witnesses import Unusable
from blockbook.journal.verification import Broken, verify
from blockbook.lines.models import Line

Report = Callable[[str, int, int | None], object]
"""This is called with a stage's name, how far it has got, and where it ends."""

_FILLED_AT_START = ("contenttypes.", "auth.permission", "sessions.", "axes.", "journal.backfill")
"""These tables get rows in an installation that has only been started and looked at."""


def restore(path: Path, report: Report = lambda words, done, last: None) -> list[Line]:
    """Returns the verified lines. If it raises `Refused`, it has changed nothing."""
    header = archive.header_of(path)
    models = schema.models_after(header.migrations)
    total = _check(path, models, report)
    with ExitStack() as undo:
        with _one_transaction():
            _prepare_tables(header.migrations, models)
            _load(path, models, undo, lambda n: report(_("loading row"), n, total))
            # The command is used because its signals install triggers and fill new projections.
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
            lines = _verified(report)
            _mark_missing_files()
        undo.pop_all()
    return lines


def _check(path: Path, models: schema.Models, report: Report) -> int:
    """Reads the whole file before anything is changed, and returns the number of rows."""
    found: list[Table] = []
    rows, words = 0, _("checking row")
    for part in archive.parts_of(path):
        if isinstance(part, File):
            data_folder.check(part)
        elif isinstance(part, Table):
            found.append(part)
        elif found and len(part) == len(found[-1].columns):
            report(words, rows := rows + 1, None)
        else:
            raise archive.damaged(_("a row does not fit its table"))
    expected = [(label, sorted(tables.columns_of(model))) for label, model in models.items()]
    if not found or sorted((t.model, sorted(t.columns)) for t in found) != sorted(expected):
        raise archive.damaged(_("its tables are not those of its migrations"))
    return rows


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite migrates inside a transaction only if foreign keys were switched off before it began.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _prepare_tables(steps: list[schema.Step], models: schema.Models) -> None:
    """Leaves empty tables as these migrations make them, unless the installation has data."""
    database = connections["default"]
    applied = schema.applied(database)
    present = models if applied == steps else schema.models_after(applied)
    names = [database.ops.quote_name(model._meta.db_table) for model in present.values()]
    on_postgresql = database.vendor == "postgresql"
    with database.cursor() as cursor:
        if on_postgresql and names:
            cursor.execute(f"LOCK TABLE {', '.join(names)}")
        filled = {label: model for label, model in present.items() if model._base_manager.exists()}
        if any(not label.startswith(_FILLED_AT_START) for label in filled):
            raise Refused(
                _("This installation has data. Restore into a new data folder or database.")
            )
        if set(applied) <= set(steps):
            for model in filled.values():
                cursor.execute(f"DELETE FROM {database.ops.quote_name(model._meta.db_table)}")
            database.check_constraints()  # PostgreSQL alters no table that has checks pending
        else:
            # A later release has made its tables here, and not every migration can be undone.
            for name in names:
                cursor.execute(f"DROP TABLE {name}{' CASCADE' if on_postgresql else ''}")
            MigrationRecorder(database).flush()
    executor = MigrationExecutor(database)
    # The plan goes forwards only. An applied step as a target would undo the steps after it.
    graph = executor.loader.graph
    in_order = dict.fromkeys(step for target in steps for step in graph.forwards_plan(target))
    plan = [
        (graph.nodes[s], False) for s in in_order if s not in executor.loader.applied_migrations
    ]
    if plan:
        executor.migrate(steps, plan)


def _load(
    path: Path, models: schema.Models, undo: ExitStack, progress: Callable[[int], object]
) -> None:
    done = 0
    for part in _in_batches(archive.parts_of(path)):
        if isinstance(part, File):
            data_folder.put(part, undo)
        else:
            table, rows = part
            tables.insert(models[table.model], table.columns, rows)
            progress(done := done + len(rows))
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _in_batches(parts: Iterator[archive.Part]) -> Iterator[File | tuple[Table, list[Row]]]:
    table = Table("", [])
    rows: list[Row] = []
    for part in parts:
        if rows and (len(rows) == tables.AT_ONCE or isinstance(part, Table)):
            yield table, rows
            rows = []
        if isinstance(part, File):
            yield part
        elif isinstance(part, Table):
            table = part
        else:
            rows.append(part)
    if rows:
        yield table, rows


def _verified(report: Report) -> list[Line]:
    lines = list(Line.objects.all())
    if gone := sorted(filed_lines() - {line.pk for line in lines}):
        words = _("%(line)s: it has checkpoints, but the database has no such line")
        raise Refused(words % {"line": gone[0]})
    for line in lines:
        _verify(line, report)
    return lines


def _verify(line: Line, report: Report) -> None:
    words = _("%(line)s: verifying entry") % {"line": line.pk}
    try:
        verify(line.pk, lambda seq: report(words, seq, line.seq))
        verify_checkpoints(line, [], [])
    except (Broken, Unusable) as error:
        raise Refused(f"{line.pk}: {error}") from None


def _mark_missing_files() -> None:
    """A checkpoint may have been filed between the copying of the files and of the rows."""
    filed = StoredCheckpoint.objects.filter(filed=True)
    for pk in [stored.pk for stored in filed.iterator() if not file_of(stored).exists()]:
        filed.filter(pk=pk).update(filed=False)
