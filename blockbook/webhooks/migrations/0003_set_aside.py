import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("webhooks", "0002_queued_message"),
    ]

    operations = [
        migrations.AddField(
            model_name="endpoint",
            name="rejections",
            field=models.PositiveIntegerField(default=0, help_text="Of the message now due."),
        ),
        migrations.AlterField(
            model_name="attempt",
            name="outcome",
            field=models.CharField(
                choices=[
                    ("delivered", "Delivered"),
                    ("rejected", "Not accepted"),
                    ("timeout", "No answer in time"),
                    ("unreachable", "Connection failed"),
                    ("unknown_host", "Host not found"),
                    ("forbidden_address", "Address not allowed"),
                    ("set_aside", "Rejected too often, set aside"),
                    ("wrong_keys", "This server’s keys do not open the secret"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="SetAsideMessage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "message_id",
                    models.CharField(help_text="The `webhook-id` header.", max_length=40),
                ),
                ("type", models.CharField(max_length=40)),
                (
                    "seq",
                    models.PositiveBigIntegerField(
                        help_text="Of the entry, if it is one.", null=True
                    ),
                ),
                ("body", models.TextField()),
                (
                    "endpoint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="set_aside",
                        to="webhooks.endpoint",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("endpoint", "message_id"), name="set_aside_once"
                    )
                ],
            },
        ),
    ]
