from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("consumers", "0005_faster_overlap_constraints"),
    ]

    operations = [
        migrations.AddField(
            model_name="meteringpoint",
            name="has_individual_contract",
            field=models.BooleanField(db_default=False, default=False, verbose_name="individual contract"),
        ),
    ]
