from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate
from django.utils.module_loading import autodiscover_modules

from blockbook.journal import triggers


def _guard_the_journal(using: str, **kwargs: Any) -> None:
    triggers.install(connections[using])


def _catch_up(plan: Any = (), **kwargs: Any) -> None:
    from blockbook.journal.backfill import catch_up  # it needs the models, which load later

    catch_up(plan)


class JournalConfig(AppConfig):
    name = "blockbook.journal"

    def ready(self) -> None:
        post_migrate.connect(_guard_the_journal, sender=self)
        post_migrate.connect(_catch_up, sender=self)
        autodiscover_modules("projections")
