import django.db.models.manager
from django.db import migrations, models

import messages_app.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("document_number", models.CharField(max_length=35, unique=True, verbose_name="message ID")),
                ("transaction", models.CharField(max_length=3, verbose_name="type")),
                ("access_ref", models.CharField(max_length=35, verbose_name="document number")),
                ("recipient_eic", models.CharField(max_length=16, verbose_name="recipient")),
                ("point_eic", models.CharField(max_length=16, verbose_name="metering point")),
                ("start_date", models.DateField(verbose_name="first day")),
                ("end_date", models.DateField()),
                (
                    "net_amount",
                    messages_app.fields.FixedPointField(
                        blank=True, null=True, places=2, verbose_name="amount without VAT"
                    ),
                ),
                ("currency", models.CharField(blank=True, max_length=3, verbose_name="currency")),
                ("energy_kwh", messages_app.fields.FixedPointField(blank=True, null=True, places=3)),
                ("fingerprint", models.CharField(max_length=64)),
                ("warning_count", models.PositiveIntegerField(default=0, verbose_name="warnings")),
                (
                    "channel",
                    models.CharField(
                        choices=[("form", "Form"), ("workbook", "Workbook"), ("xml", "XML file")],
                        max_length=10,
                        verbose_name="channel",
                    ),
                ),
                ("accepted_at", models.DateTimeField(verbose_name="accepted")),
            ],
            options={
                "verbose_name": "message",
                "verbose_name_plural": "messages",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("typed", models.JSONField()),
                ("version", models.PositiveIntegerField(default=1)),
                ("saved_at", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
    ]
