from django.db import migrations

import core.fields


class Migration(migrations.Migration):
    dependencies = [("messages_app", "0004_statistics_of_deliveries")]

    operations = [
        migrations.AddField(
            model_name="message",
            name="stated_kwh",
            field=core.fields.FixedPointField(blank=True, null=True, places=3),
        )
    ]
