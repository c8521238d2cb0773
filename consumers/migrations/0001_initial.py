import django.db.models.manager
from django.db import migrations, models

import participants.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="MeteringPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "eic",
                    models.CharField(
                        max_length=16,
                        unique=True,
                        validators=[participants.validators.validate_eic],
                        verbose_name="EIC",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
            ],
            options={
                "verbose_name": "metering point",
                "verbose_name_plural": "metering points",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Supply",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="first day")),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        help_text="Empty while the supply lasts.",
                        null=True,
                        verbose_name="first day without supply",
                    ),
                ),
            ],
            options={
                "verbose_name": "supply period",
                "verbose_name_plural": "supply periods",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
    ]
