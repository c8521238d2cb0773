import pages.indexes
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("gateway", "0001_initial"),
        ("messages_app", "0002_checksums_and_return_paths"),
        ("participants", "0003_indexes_for_pages"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        pages.indexes.without_prefix_index("gateway_receipt", "checksum"),
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(
                condition=models.Q(("answer", "parked")), fields=["participant", "id"], name="answer_parked"
            ),
        ),
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(
                condition=models.Q(("state__in", ["refused", "already_sent"])),
                fields=["participant", "received_at"],
                name="receipt_not_accepted",
            ),
        ),
        migrations.AddIndex(
            model_name="receipt",
            index=pages.indexes.TimeIndex(fields=["received_at"], name="receipt_by_time"),
        ),
    ]
