"""What Blockbook's commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.utils.translation import gettext as _
from filelock import FileLock

from blockbook.lines.models import Line
from blockbook.text.wording import spoken_error
from interlock import Actor, Malformed
from interlock.model.fields import unknown

COMMAND_LINE = Actor("command", "command line")
_MIGRATION_LOCK = 0x626C6F636B  # No other program on the database may use this number.


@contextmanager
def migration_lock() -> Iterator[None]:
    if connection.vendor == "sqlite":
        with FileLock(settings.DATA / "migrate.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def migrate() -> None:
    """Brings the database up to date. Commands that start together wait for each other."""
    try:
        with migration_lock():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except OperationalError as error:
        raise CommandError(_("Cannot open the database: %(error)s") % {"error": error}) from None


def line_named(line_id: str) -> Line:
    try:
        return Line.objects.get(pk=line_id)
    except Line.DoesNotExist:
        raise unknown("line", line_id, Line.objects.values_list("pk", flat=True)) from None


class Command(BaseCommand):
    """Reports bad input as one plain line, with exit status 1."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Malformed as error:
            raise CommandError(spoken_error(error)) from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None

    def say(self, text: str = "") -> None:
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(text.encode(encoding, "replace").decode(encoding))
        self.stdout.flush()
