import django.db.models.deletion
import django.db.models.manager
import pages.search
from django.conf import settings
from django.db import migrations, models

import consumers.constraints
import participants.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Consumer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.CharField(max_length=14, unique=True, verbose_name="identification number"),
                ),
                ("eic", models.CharField(max_length=16, unique=True, verbose_name="EIC")),
                ("created_at", models.DateTimeField(verbose_name="created")),
            ],
            options={
                "verbose_name": "consumer",
                "verbose_name_plural": "consumers",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="BalanceGroup",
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
                (
                    "responsible",
                    models.ForeignKey(
                        limit_choices_to={"is_balance_responsible": True},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="balance responsible party",
                    ),
                ),
            ],
            options={
                "verbose_name": "balance group",
                "verbose_name_plural": "balance groups",
                "ordering": ["eic"],
            },
        ),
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
                ("system", models.CharField(blank=True, max_length=100, verbose_name="system")),
                ("meaning", models.CharField(blank=True, max_length=100, verbose_name="meaning")),
                ("kind", models.CharField(blank=True, max_length=100, verbose_name="kind")),
                (
                    "metering_type",
                    models.CharField(
                        blank=True,
                        choices=[("A", "A"), ("B", "B"), ("C", "C")],
                        max_length=1,
                        verbose_name="metering type",
                    ),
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
            name="FormerAssignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("category", models.CharField(blank=True, max_length=20, verbose_name="category")),
                ("announced_at", models.DateTimeField(verbose_name="announced")),
                ("is_late", models.BooleanField(verbose_name="late")),
                ("start_date", models.DateField()),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("replaced", "Replaced by another of the same date"),
                            ("withdrawn", "Withdrawn by the supplier"),
                            ("supply_changed", "Withdrawn by a change of supply"),
                        ],
                        max_length=20,
                    ),
                ),
                ("removed_at", models.DateTimeField()),
                (
                    "announced_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "consumer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="consumers.consumer",
                        verbose_name="consumer",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="supplier",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="consumers.meteringpoint",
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
            name="ConsumerRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "search_name",
                    pages.search.SearchField(blank=True, default="", editable=False, source="full_name"),
                ),
                ("first_name", models.CharField(blank=True, max_length=50)),
                ("vat_number", models.CharField(blank=True, max_length=20)),
                ("street", models.CharField(blank=True, max_length=100)),
                ("house_number", models.CharField(blank=True, max_length=20)),
                ("registration_number", models.CharField(blank=True, max_length=20)),
                ("city", models.CharField(blank=True, max_length=60)),
                ("zip_code", models.CharField(blank=True, max_length=10)),
                ("phone", models.CharField(blank=True, max_length=60)),
                ("email", models.CharField(blank=True, max_length=254)),
                ("is_business", models.BooleanField()),
                ("changed_at", models.DateTimeField()),
                (
                    "consumer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="records",
                        to="consumers.consumer",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("consumer", "participant"), name="one_record_each")
                ],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Assignment",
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
                        help_text="Empty while it lasts.",
                        null=True,
                        verbose_name="first day after it",
                    ),
                ),
                ("category", models.CharField(blank=True, max_length=20, verbose_name="category")),
                ("announced_at", models.DateTimeField(verbose_name="announced")),
                ("is_late", models.BooleanField(verbose_name="late")),
                (
                    "announced_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="supplier",
                    ),
                ),
                (
                    "consumer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="consumers.consumer",
                        verbose_name="consumer",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="consumers.meteringpoint",
                        verbose_name="metering point",
                    ),
                ),
            ],
            options={
                "verbose_name": "assignment",
                "verbose_name_plural": "assignments",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("end_date", None), ("end_date__gt", models.F("start_date")), _connector="OR"
                        ),
                        name="assignment_ends_after_it_starts",
                        violation_error_message="The period must end after it starts.",
                    ),
                    consumers.constraints.NoOverlapPerPoint(name="assignments_do_not_overlap"),
                ],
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
                        help_text="Empty while it lasts.",
                        null=True,
                        verbose_name="first day after it",
                    ),
                ),
                (
                    "balance_group",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="consumers.balancegroup",
                        verbose_name="balance group",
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
