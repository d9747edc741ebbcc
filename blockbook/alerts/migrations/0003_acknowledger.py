from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("alerts", "0002_watchdogs"),
    ]

    operations = [
        migrations.AddField(
            model_name="alert",
            name="acknowledger_id",
            field=models.CharField(blank=True, db_default="", default="", max_length=40),
        ),
    ]
