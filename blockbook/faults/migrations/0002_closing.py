from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("faults", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="fault",
            name="kind",
            field=models.CharField(
                choices=[
                    ("report", "Fault report"),
                    ("seal", "Seal broken to give a release back"),
                    ("closing", "Seal broken to close the track"),
                ],
                max_length=8,
            ),
        ),
    ]
