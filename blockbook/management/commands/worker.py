from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.background.jobs import has_broker
from blockbook.management import base


class Command(base.Command):
    help = "Run a Celery worker for the watchdogs, webhooks and checkpoints. It needs REDIS_URL."
    # The pool uses threads, because jobs mostly wait, and because threads also work on Windows.
    arguments: tuple[str, ...] = (
        "worker",
        "--pool",
        "threads",
        "--concurrency",
        "6",
        "--without-mingle",
        "--without-gossip",
    )

    def handle(self, *args: Any, **options: Any) -> None:
        if not has_broker():
            raise CommandError(
                _("REDIS_URL is not set. Without it, “serve” does this work itself.")
            )
        from blockbook.background.celery import app

        app.start([*self.arguments, "--loglevel", "warning"])
