import django.db.models.deletion
import django.db.models.manager
from django.conf import settings
from django.db import migrations, models

import messages_app.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0001_initial"),
        ("spreadsheets", "0001_initial"),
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
                ("is_legible", models.BooleanField(default=True)),
                ("warning_count", models.PositiveIntegerField(default=0, verbose_name="warnings")),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("form", "Form"),
                            ("workbook", "Workbook"),
                            ("xml", "XML file"),
                            ("soap", "Web service"),
                            ("mail", "E-mail"),
                        ],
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
                (
                    "job",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="spreadsheets.job",
                    ),
                ),
                (
                    "sender",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="sender",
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
            name="Lane",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stored_reason", models.JSONField(blank=True, null=True)),
                ("name", models.CharField(max_length=40, unique=True)),
                ("lease_token", models.UUIDField(blank=True, null=True)),
                ("lease_ends_at", models.DateTimeField(blank=True, null=True)),
                ("failures", models.PositiveIntegerField(default=0)),
                ("next_attempt_at", models.DateTimeField(blank=True, null=True)),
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
            name="Route",
            fields=[
                (
                    "supplier",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="route",
                        serialize=False,
                        to="participants.participant",
                    ),
                ),
                (
                    "way",
                    models.CharField(
                        choices=[
                            ("portal", "Portal only"),
                            ("pull", "Mailbox (SOAP pull)"),
                            ("push", "SOAP push"),
                            ("mail", "E-mail"),
                        ],
                        default="portal",
                        max_length=10,
                    ),
                ),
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
                ("size", models.PositiveIntegerField()),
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
            name="Attempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stored_reason", models.JSONField(blank=True, null=True)),
                ("attempted_at", models.DateTimeField()),
                (
                    "way",
                    models.CharField(
                        choices=[
                            ("portal", "Portal only"),
                            ("pull", "Mailbox (SOAP pull)"),
                            ("push", "SOAP push"),
                            ("mail", "E-mail"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("handed_over", "Passed to the recipient's system"),
                            ("offered", "Pulled, to be acknowledged"),
                            ("failed", "Attempt failed"),
                            ("parked", "Parked"),
                            ("resent", "Queued again by OKTE"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "message",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attempts",
                        to="messages_app.message",
                    ),
                ),
            ],
            options={
                "abstract": False,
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
                (
                    "corrects",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="messages_app.message",
                    ),
                ),
                (
                    "following",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="messages_app.draft",
                    ),
                ),
                (
                    "message",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="messages_app.message",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "saved_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("request_id", models.CharField(max_length=255)),
                ("message_ids", models.JSONField()),
                ("pulled_at", models.DateTimeField()),
                ("due_at", models.DateTimeField(blank=True, null=True)),
                (
                    "supplier",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("supplier", "request_id"), name="request_has_one_batch")
                ],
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
                            ("forwarded", "Passed to the system"),
                            ("opened", "Opened"),
                        ],
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("delivered_at", models.DateTimeField(blank=True, null=True)),
                ("opened_at", models.DateTimeField(blank=True, null=True)),
                (
                    "opened_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Handover",
            fields=[
                ("stored_reason", models.JSONField(blank=True, null=True)),
                (
                    "message",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="handover",
                        serialize=False,
                        to="messages_app.message",
                    ),
                ),
                ("queued_at", models.DateTimeField()),
                ("is_parked", models.BooleanField(default=False)),
                ("reserved_until", models.DateTimeField(blank=True, null=True)),
                (
                    "supplier",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["sender", "-id"], name="message_sent"),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["recipient_eic", "-id"], name="message_received"),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["point_eic", "start_date"], name="message_of_point"),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["access_ref"], name="message_by_document"),
        ),
        migrations.AddConstraint(
            model_name="message",
            constraint=models.CheckConstraint(
                condition=models.Q(("end_date__gt", models.F("start_date"))), name="message_holds_a_day"
            ),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(fields=["state", "recipient_eic", "message"], name="delivery_queue"),
        ),
        migrations.AddConstraint(
            model_name="delivery",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("delivered_at", None), ("opened_at", None), ("state__in", ["held", "queued"])),
                    models.Q(
                        ("delivered_at__isnull", False),
                        ("opened_at", None),
                        ("state__in", ["delivered", "forwarded"]),
                    ),
                    models.Q(
                        ("delivered_at__isnull", False), ("opened_at__isnull", False), ("state", "opened")
                    ),
                    _connector="OR",
                ),
                name="delivery_times_match_its_state",
            ),
        ),
        migrations.AddIndex(
            model_name="handover",
            index=models.Index(fields=["supplier", "is_parked", "message"], name="handover_queue"),
        ),
    ]
