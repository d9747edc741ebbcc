from django.db import migrations, models
from django.db.migrations.state import StateApps

TABLES_OF_0_1_0 = (
    "alerts_alert",
    "books_blockrow",
    "books_correctionrow",
    "books_countersignature",
    "books_exchange",
    "books_orderrow",
    "books_safetyrow",
    "faults_fault",
)


def mark_as_filled(apps: StateApps, schema_editor: object) -> None:
    """Filling these again would give alerts new ids, and hide any damage from `verify`."""
    # `restore` runs this migration on an empty database, and then loads the backup's own rows.
    if apps.get_model("lines", "Line").objects.exists():
        backfill = apps.get_model("journal", "Backfill")
        backfill.objects.bulk_create(backfill(table=table) for table in TABLES_OF_0_1_0)


class Migration(migrations.Migration):
    dependencies = [("journal", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Backfill",
            fields=[
                ("table", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("pending_lines", models.JSONField(default=list)),
            ],
        ),
        migrations.RunPython(mark_as_filled, migrations.RunPython.noop),
    ]
