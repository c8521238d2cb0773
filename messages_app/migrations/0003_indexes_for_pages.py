import pages.indexes
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("messages_app", "0002_checksums_and_return_paths"),
        ("participants", "0003_indexes_for_pages"),
        ("spreadsheets", "0003_faster_compression_of_exports"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        pages.indexes.without_prefix_index("messages_app_message", "document_number"),
        migrations.AddIndex(
            model_name="handover",
            index=models.Index(
                condition=models.Q(("is_parked", True)), fields=["supplier"], name="handover_parked"
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["start_date", "id"], name="message_by_period"),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["end_date"], name="message_by_end"),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["transaction"], name="message_by_type"),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(
                condition=models.Q(("warning_count__gt", 0)), fields=["id"], name="message_warned"
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(
                condition=models.Q(("standing", "in_force"), _negated=True),
                fields=["id"],
                name="message_void",
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=pages.indexes.TrigramIndex(
                fields=["access_ref", "document_number", "point_eic"],
                keys={
                    "access_ref": "UPPER(access_ref)",
                    "document_number": "UPPER(RIGHT(document_number, 8))",
                },
                name="message_search",
            ),
        ),
    ]
