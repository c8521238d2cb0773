import django.db.models.deletion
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
            name="corrects",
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
            name="following",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="messages_app.draft",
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
        migrations.AddField(
            model_name="delivery",
            name="opened_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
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
