import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0002_renewables_roles"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(django.db.models.functions.text.Upper("username"), name="audit_of_user"),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["recorded_at"], name="audit_by_time"),
        ),
    ]
