import pages.indexes
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0003_indexes_for_pages"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="auditentry",
            index=pages.indexes.TrigramIndex(
                fields=["subject"], keys={"subject": "upper(subject)"}, name="audit_by_subject"
            ),
        ),
    ]
