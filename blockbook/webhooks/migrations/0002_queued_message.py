from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("webhooks", "0001_initial")]

    operations = [
        # Only names in Python change, so the database is left alone.
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameModel("Owed", "QueuedMessage"),
                migrations.AlterModelTable("queuedmessage", "webhooks_owed"),
                migrations.AlterField(
                    "queuedmessage",
                    "endpoint",
                    models.ForeignKey("webhooks.endpoint", models.CASCADE, related_name="queue"),
                ),
                migrations.AlterField(
                    "endpoint",
                    "cursor",
                    models.PositiveBigIntegerField(
                        help_text="Entries after this one are yet to be sent."
                    ),
                ),
            ]
        )
    ]
