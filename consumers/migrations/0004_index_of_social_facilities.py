from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("consumers", "0003_indexes_for_pages"),
        ("participants", "0003_indexes_for_pages"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="assignment",
            index=models.Index(
                condition=models.Q(("category", "social_facility")),
                fields=["category"],
                name="social_facilities",
            ),
        ),
    ]
