from typing import Any

from django.db import migrations, models

from blockbook.webhooks import sealing


def _rewrite(apps: Any, editor: Any, change: Any) -> None:
    endpoints = apps.get_model("webhooks", "Endpoint").objects.using(editor.connection.alias)
    for pk, secret in list(endpoints.values_list("pk", "sealed_secret")):
        endpoints.filter(pk=pk).update(sealed_secret=change(secret))
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()  # It alters no table that has checks pending.


def seal(apps: Any, editor: Any) -> None:
    _rewrite(apps, editor, sealing.seal)


def unseal(apps: Any, editor: Any) -> None:
    _rewrite(apps, editor, sealing.unseal)


class Migration(migrations.Migration):
    dependencies = [("webhooks", "0003_set_aside")]

    operations = [
        migrations.RenameField("endpoint", "secret", "sealed_secret"),
        migrations.AlterField("endpoint", "sealed_secret", models.TextField()),
        migrations.RunPython(seal, unseal),
    ]
