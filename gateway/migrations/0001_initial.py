import django.db.models.deletion
import django.db.models.manager
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("messages_app", "0001_initial"),
        ("participants", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Endpoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("status", "Endpoint for APERAK"),
                            ("push", "Endpoint for SOAP push"),
                            ("mail", "Delivery by e-mail"),
                        ],
                        max_length=10,
                    ),
                ),
                ("url", models.CharField(blank=True, max_length=500, verbose_name="address")),
                ("username", models.CharField(blank=True, max_length=150, verbose_name="user name")),
                ("sealed_password", models.TextField(blank=True)),
                (
                    "authority",
                    models.TextField(
                        blank=True,
                        help_text="Its certificate as PEM text. Leave it empty for a publicly trusted server.",
                        verbose_name="authority of the server",
                    ),
                ),
                (
                    "mail_address",
                    models.EmailField(blank=True, max_length=254, verbose_name="e-mail address"),
                ),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        help_text="Mail is encrypted for all the valid certificates of this service account.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.serviceaccount",
                        verbose_name="encrypt for",
                    ),
                ),
                (
                    "participant",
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
                    models.UniqueConstraint(fields=("participant", "purpose"), name="one_endpoint_a_purpose")
                ],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stored_reason", models.JSONField(blank=True, null=True)),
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
                ("received_at", models.DateTimeField(verbose_name="received")),
                ("checksum", models.CharField(max_length=64, unique=True)),
                ("role", models.CharField(blank=True, max_length=20)),
                ("payload", models.BinaryField()),
                ("metadata", models.JSONField(default=dict)),
                ("title", models.TextField(blank=True, verbose_name="file or subject")),
                ("origin", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Being processed"),
                            ("accepted", "Accepted"),
                            ("already_sent", "Already sent"),
                            ("refused", "Refused"),
                        ],
                        default="waiting",
                        max_length=12,
                        verbose_name="state",
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("processed_at", models.DateTimeField(blank=True, null=True)),
                ("stored_findings", models.JSONField(default=list)),
                ("aperak", models.BinaryField(default=b"")),
                (
                    "answer",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "–"),
                            ("waiting", "Waiting"),
                            ("sent", "Delivered"),
                            ("parked", "Parked"),
                        ],
                        max_length=10,
                        verbose_name="APERAK",
                    ),
                ),
                ("answered_at", models.DateTimeField(blank=True, null=True)),
                (
                    "message",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="messages_app.message",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["participant", "-id"], name="receipt_of_participant"),
                    models.Index(
                        condition=models.Q(("state", "waiting")),
                        fields=["participant", "id"],
                        name="receipt_queue",
                    ),
                    models.Index(
                        condition=models.Q(("answer", "waiting")),
                        fields=["participant", "id"],
                        name="answer_queue",
                    ),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("processed_at", None), ("state", "waiting")),
                            models.Q(
                                models.Q(("state", "waiting"), _negated=True),
                                models.Q(("processed_at", None), _negated=True),
                            ),
                            _connector="OR",
                        ),
                        name="receipt_is_processed_once_final",
                    )
                ],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
    ]
