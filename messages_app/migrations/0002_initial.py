import django.db.models.deletion
import django.db.models.manager
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("messages_app", "0001_initial"),
        ("participants", "0001_initial"),
        ("spreadsheets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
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
        migrations.AddField(
            model_name="message",
            name="accepted_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="sent by",
            ),
        ),
        migrations.AddField(
            model_name="message",
            name="job",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="spreadsheets.job",
            ),
        ),
        migrations.AddField(
            model_name="message",
            name="sender",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="participants.participant",
                verbose_name="sender",
            ),
        ),
        migrations.AddField(
            model_name="draft",
            name="message",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="messages_app.message",
            ),
        ),
        migrations.AddField(
            model_name="draft",
            name="participant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="participants.participant"
            ),
        ),
        migrations.AddField(
            model_name="draft",
            name="saved_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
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
                    models.Q(("delivered_at__isnull", False), ("opened_at", None), ("state", "delivered")),
                    models.Q(
                        ("delivered_at__isnull", False), ("opened_at__isnull", False), ("state", "opened")
                    ),
                    _connector="OR",
                ),
                name="delivery_times_match_its_state",
            ),
        ),
    ]
