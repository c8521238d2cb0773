from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("messages_app", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="attempt",
            name="sha256",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="draft",
            name="return_path",
            field=models.CharField(blank=True, max_length=200),
        ),
    ]
