import django.db.models.deletion
import django.db.models.manager
import messages_app.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("code_lists", "0001_initial"),
        ("messages_app", "0002_checksums_and_return_paths"),
        ("participants", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Attachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=150)),
                ("size", models.PositiveIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
            ],
            options={
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Complaint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("invoice", "Disputed invoice"),
                            ("missing", "Message not made available"),
                            ("incorrect", "Message not correct"),
                            ("code_list", "Change of a code list"),
                        ],
                        max_length=10,
                    ),
                ),
                ("contact_name", models.CharField(max_length=200)),
                ("contact_phone", models.CharField(blank=True, max_length=40)),
                ("reply_address", models.CharField(max_length=250)),
                ("description", models.TextField()),
                ("filed_at", models.DateTimeField()),
                ("subject_key", models.CharField(max_length=150)),
                ("point_eic", models.CharField(blank=True, max_length=16)),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(blank=True, null=True)),
                ("variable_symbol", models.CharField(blank=True, max_length=10)),
                ("stored_lines", models.JSONField(blank=True, default=list)),
                ("claimed_amount", messages_app.fields.FixedPointField(blank=True, null=True, places=2)),
                (
                    "wanted",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("both", "Readings and invoice"),
                            ("readings", "Readings"),
                            ("invoice", "Invoice"),
                            ("intervals", "Quarter-hour values"),
                        ],
                        max_length=10,
                    ),
                ),
                ("stored_change", models.JSONField(blank=True, null=True)),
                ("known_message_id", models.BigIntegerField(default=0)),
                ("known_attempt_id", models.BigIntegerField(default=0)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("in_progress", "In progress"),
                            ("waiting", "Waiting for the complainant"),
                            ("upheld", "Upheld"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("closed", "Closed"),
                            ("reopened", "Reopened"),
                        ],
                        default="new",
                        max_length=12,
                    ),
                ),
                (
                    "handler",
                    models.CharField(
                        choices=[
                            ("complainant", "Complainant"),
                            ("okte", "OKTE"),
                            ("operator", "System operator"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "turn",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("complainant", "Complainant"),
                            ("okte", "OKTE"),
                            ("operator", "System operator"),
                        ],
                        max_length=12,
                    ),
                ),
                ("due_date", models.DateField()),
                ("round", models.PositiveSmallIntegerField(default=1)),
                ("has_remedy", models.BooleanField(default=False)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("new", "New"),
                            ("in_progress", "In progress"),
                            ("waiting", "Waiting for the complainant"),
                            ("upheld", "Upheld"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("closed", "Closed"),
                            ("reopened", "Reopened"),
                        ],
                        max_length=12,
                    ),
                ),
                ("resolved_at", models.DateTimeField(blank=True, null=True)),
                ("version", models.PositiveIntegerField(default=1)),
                ("changed_at", models.DateTimeField()),
                (
                    "code_list",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="code_lists.codelist",
                    ),
                ),
                (
                    "complainant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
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
                    "operator",
                    models.ForeignKey(
                        blank=True,
                        null=True,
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
        migrations.CreateModel(
            name="Redo",
            fields=[
                ("stored_reason", models.JSONField(blank=True, null=True)),
                (
                    "complaint",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="complaints.complaint",
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("xml", models.BinaryField(default=b"")),
            ],
            options={
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("filed", "Complaint filed"),
                            ("take_up", "Taken up"),
                            ("ask", "More information requested"),
                            ("answer", "Information supplied"),
                            ("uphold", "Complaint upheld"),
                            ("reject", "Complaint rejected"),
                            ("pass", "Passed to the system operator"),
                            ("return", "Returned to OKTE"),
                            ("withdraw", "Complaint withdrawn"),
                            ("close", "Complaint closed"),
                            ("reopen", "Complaint reopened"),
                            ("comment", "Comment"),
                            ("note", "Internal note"),
                            ("assigned", "Assignee changed"),
                            ("arrived", "Message delivered to the inbox"),
                            ("handed_over", "Message passed to the supplier's system"),
                            ("resent", "Message sent again"),
                            ("mended", "Message transformed again and sent"),
                            ("list_changed", "Code list changed"),
                            ("reminder", "The deadline is near"),
                            ("escalation", "The deadline has passed"),
                            ("still_owed", "Upheld, but not yet put right"),
                        ],
                        max_length=12,
                    ),
                ),
                ("happened_at", models.DateTimeField()),
                ("is_internal", models.BooleanField(default=False)),
                ("text", models.TextField(blank=True)),
                ("day", models.DateField(blank=True, null=True)),
                ("key", models.CharField(blank=True, max_length=50)),
                ("attachments", models.ManyToManyField(related_name="+", to="complaints.attachment")),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="complaints.complaint",
                    ),
                ),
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
                    "user",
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
            name="Seat",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "party",
                    models.CharField(
                        choices=[
                            ("complainant", "Complainant"),
                            ("okte", "OKTE"),
                            ("operator", "System operator"),
                        ],
                        max_length=12,
                    ),
                ),
                ("side", models.CharField(blank=True, max_length=10)),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="seats",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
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
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("read_at", models.DateTimeField(blank=True, null=True)),
                ("address", models.EmailField(blank=True, max_length=254)),
                (
                    "mail",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "None"),
                            ("waiting", "Waiting"),
                            ("sent", "Sent"),
                            ("refused", "Refused"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="complaints.event"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="complaints.seat"
                    ),
                ),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddField(
            model_name="event",
            name="seat",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="complaints.seat",
            ),
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(fields=["state", "due_date"], name="complaint_by_deadline"),
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(fields=["point_eic", "start_date"], name="complaint_of_point"),
        ),
        migrations.AddConstraint(
            model_name="complaint",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ("withdrawn", "closed")), _negated=True),
                fields=("complainant", "kind", "subject_key"),
                name="one_open_complaint_a_subject",
            ),
        ),
        migrations.AddConstraint(
            model_name="complaint",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("outcome", ""),
                        ("resolved_at", None),
                        ("state__in", ("new", "in_progress", "waiting", "reopened")),
                    ),
                    models.Q(
                        ("outcome", models.F("state")),
                        ("resolved_at__isnull", False),
                        ("state__in", ("upheld", "rejected", "withdrawn")),
                    ),
                    models.Q(
                        ("outcome__in", ("upheld", "rejected")),
                        ("resolved_at__isnull", False),
                        ("state", "closed"),
                    ),
                    _connector="OR",
                ),
                name="complaint_has_an_outcome_once_decided",
            ),
        ),
        migrations.AddIndex(
            model_name="seat",
            index=models.Index(fields=["participant", "side", "-complaint"], name="seat_of_participant"),
        ),
        migrations.AddConstraint(
            model_name="seat",
            constraint=models.UniqueConstraint(fields=("complaint", "party"), name="one_seat_a_party"),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(fields=["user", "-id"], name="notice_of_user"),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(condition=models.Q(("mail", "waiting")), fields=["id"], name="notice_queue"),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(fields=("event", "seat", "user"), name="one_notice_an_event"),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True),
                fields=("complaint", "key"),
                name="event_happens_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.CheckConstraint(
                condition=models.Q(("is_internal", False), ("seat__isnull", False), _connector="OR"),
                name="internal_event_has_a_seat",
            ),
        ),
    ]
