from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules

from blockbook.journal import triggers


def _install_triggers(using: str, **kwargs: Any) -> None:
    triggers.install(connections[using])


class JournalConfig(AppConfig):
    name = "blockbook.journal"

    def ready(self) -> None:
        # These need the models, which load after this module.
        from blockbook.journal import backfill, deactivation
        from blockbook.people.accounts import deactivated

        deactivated.connect(deactivation.relieve_everywhere)
        pre_migrate.connect(backfill.forget_dropped_tables, sender=self)
        post_migrate.connect(_install_triggers, sender=self)
        post_migrate.connect(backfill.fill_new_tables, sender=self)
        autodiscover_modules("projections")
