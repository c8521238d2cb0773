import pages.indexes
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("consumers", "0002_billing_cycles"),
        ("participants", "0003_indexes_for_pages"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="consumer",
            index=pages.indexes.TrigramIndex(fields=["number", "eic"], name="consumer_search"),
        ),
        migrations.AddIndex(
            model_name="consumerrecord",
            index=models.Index(fields=["search_name", "id"], name="record_by_name"),
        ),
        migrations.AddIndex(
            model_name="consumerrecord",
            index=pages.indexes.TrigramIndex(fields=["search_name"], name="record_search"),
        ),
        migrations.AddIndex(
            model_name="meteringpoint",
            index=pages.indexes.TrigramIndex(fields=["eic", "search_name"], name="point_search"),
        ),
    ]
