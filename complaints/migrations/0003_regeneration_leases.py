from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("complaints", "0002_put_right_and_undone_changes"),
    ]

    operations = [
        migrations.AddField(
            model_name="redo",
            name="lease_ends_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="redo",
            name="lease_token",
            field=models.UUIDField(blank=True, null=True),
        ),
    ]
