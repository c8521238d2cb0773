import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import consumers.constraints
import pages.search
import participants.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0001_initial"),
    ]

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
                (
                    "search_name",
                    pages.search.SearchField(blank=True, default="", editable=False, source="name"),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        limit_choices_to=models.Q(
                            ("is_distribution_operator", True),
                            ("is_transmission_operator", True),
                            _connector="OR",
                        ),
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="system operator",
                    ),
                ),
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
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="supplies",
                        to="consumers.meteringpoint",
                        verbose_name="metering point",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        limit_choices_to={"is_supplier": True},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "supply period",
                "verbose_name_plural": "supply periods",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("end_date", None), ("end_date__gt", models.F("start_date")), _connector="OR"
                        ),
                        name="supply_ends_after_it_starts",
                        violation_error_message="The period must end after it starts.",
                    ),
                    consumers.constraints.NoOverlapPerPoint(name="supplies_do_not_overlap"),
                ],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
    ]
