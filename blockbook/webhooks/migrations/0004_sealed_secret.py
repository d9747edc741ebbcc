from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import migrations, models
from django.utils.translation import gettext as _

from blockbook.webhooks import sealing


def _rewrite(apps: Any, editor: Any, change: Any) -> None:
    endpoints = apps.get_model("webhooks", "Endpoint").objects.using(editor.connection.alias)
    for pk, secret in list(endpoints.values_list("pk", "sealed_secret")):
        endpoints.filter(pk=pk).update(sealed_secret=change(secret))
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()  # It alters no table that has checks pending.


def _check_the_folder(apps: Any, editor: Any) -> None:
    """A shell without the service's settings would seal with new keys that the service lacks."""
    has_key = settings.SIGNING_KEY or (settings.DATA / "signing-key").exists()
    if has_key or editor.connection.vendor == "sqlite":
        return
    models = ("webhooks", "Endpoint"), ("evidence", "StoredCheckpoint")
    if all(
        apps.get_model(*each).objects.using(editor.connection.alias).exists() for each in models
    ):
        words = _(
            "The installation’s keys are not in %(folder)s, so the upgrade has stopped. "
            "Set BLOCKBOOK_DATA as the server has it. "
            "If the keys are lost, set a new BLOCKBOOK_SIGNING_KEY."
        )
        raise CommandError(words % {"folder": settings.DATA})


def seal(apps: Any, editor: Any) -> None:
    _check_the_folder(apps, editor)
    _rewrite(apps, editor, sealing.seal)


def unseal(apps: Any, editor: Any) -> None:
    _rewrite(apps, editor, sealing.unseal)


class Migration(migrations.Migration):
    dependencies = [("webhooks", "0003_set_aside"), ("evidence", "0001_initial")]

    operations = [
        migrations.RenameField("endpoint", "secret", "sealed_secret"),
        migrations.AlterField("endpoint", "sealed_secret", models.TextField()),
        migrations.RunPython(seal, unseal),
    ]
