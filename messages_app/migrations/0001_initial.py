import django.db.models.deletion
import django.db.models.manager
from django.conf import settings
from django.db import migrations, models

import messages_app.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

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
                ("created_at", models.DateTimeField()),
                (
                    "original_ref",
                    models.CharField(blank=True, max_length=70, verbose_name="original document"),
                ),
                ("original_id", models.CharField(blank=True, max_length=35)),
                ("registers", models.JSONField(blank=True, default=list)),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("in_force", "In force"),
                            ("corrected", "Void: corrected"),
                            ("replaced", "Void: replaced"),
                            ("cancelled", "Void: cancelled"),
                            ("repeated", "Void: cancels nothing"),
                        ],
                        default="in_force",
                        max_length=10,
                        verbose_name="validity",
                    ),
                ),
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
                (
                    "accepted_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="sent by",
                    ),
                ),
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
        migrations.CreateModel(
            name="Outbox",
            fields=[
                (
                    "sender",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="participants.participant",
                    ),
                ),
                ("next_serial", models.BigIntegerField(default=0)),
            ],
            options={
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Body",
            fields=[
                (
                    "message",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="body",
                        serialize=False,
                        to="messages_app.message",
                    ),
                ),
                ("compressed_xml", models.BinaryField()),
                ("sha256", models.CharField(max_length=64)),
                ("stored_warnings", models.JSONField(default=list)),
            ],
            options={
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "message",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="delivery",
                        serialize=False,
                        to="messages_app.message",
                    ),
                ),
                ("recipient_eic", models.CharField(max_length=16)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("held", "Recipient not registered"),
                            ("queued", "Being delivered"),
                            ("delivered", "Delivered"),
                            ("opened", "Opened"),
                        ],
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("delivered_at", models.DateTimeField(blank=True, null=True)),
                ("opened_at", models.DateTimeField(blank=True, null=True)),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
    ]
