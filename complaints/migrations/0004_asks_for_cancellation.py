from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("complaints", "0003_regeneration_leases"),
    ]

    operations = [
        migrations.AddField(
            model_name="complaint",
            name="asks_for_cancellation",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
