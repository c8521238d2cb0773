from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("spreadsheets", "0006_options_of_jobs"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="details",
            field=models.JSONField(blank=True, null=True),
        ),
    ]
