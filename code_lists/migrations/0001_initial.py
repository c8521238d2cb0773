import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="CodeList",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "is_regional",
                    models.BooleanField(
                        default=False,
                        help_text="Local systems may adopt it themselves.",
                        verbose_name="list of a regional operator",
                    ),
                ),
            ],
            options={
                "verbose_name": "code list",
                "verbose_name_plural": "code lists",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="LoadedFixture",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
            ],
        ),
        migrations.CreateModel(
            name="Code",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "item",
                    models.CharField(
                        blank=True,
                        help_text="Empty for an additional code that goes with any item.",
                        max_length=35,
                        verbose_name="item code",
                    ),
                ),
                ("sub_item", models.CharField(blank=True, max_length=35, verbose_name="additional code")),
                (
                    "kind",
                    models.CharField(
                        choices=[("PRL", "Priced"), ("TEI", "Technical")],
                        default="PRL",
                        max_length=3,
                        verbose_name="kind of code",
                    ),
                ),
                ("description_sk", models.CharField(max_length=200, verbose_name="description in Slovak")),
                (
                    "description_en",
                    models.CharField(
                        blank=True,
                        help_text="If empty, the Slovak is shown.",
                        max_length=200,
                        verbose_name="description in English",
                    ),
                ),
                ("start_date", models.DateField(blank=True, null=True, verbose_name="valid from")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="first day of invalidity")),
                (
                    "code_list",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="codes",
                        to="code_lists.codelist",
                        verbose_name="code list",
                    ),
                ),
            ],
            options={
                "verbose_name": "code",
                "verbose_name_plural": "codes",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("item", ""), ("sub_item", ""), _negated=True),
                        name="code_is_not_empty",
                        violation_error_message="Enter an item code, an additional code or both.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("start_date", None),
                            ("end_date", None),
                            ("end_date__gt", models.F("start_date")),
                            _connector="OR",
                        ),
                        name="code_ends_after_it_starts",
                        violation_error_message="The validity cannot end before it starts.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ListUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "is_own",
                    models.BooleanField(
                        default=False,
                        help_text="An operator with a list of its own cannot adopt another.",
                        verbose_name="the operator's own list",
                    ),
                ),
                (
                    "code_list",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="code_lists.codelist",
                        verbose_name="code list",
                    ),
                ),
                (
                    "operator",
                    models.OneToOneField(
                        limit_choices_to=models.Q(
                            ("is_distribution_operator", True),
                            ("is_transmission_operator", True),
                            _connector="OR",
                        ),
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="system operator",
                    ),
                ),
            ],
            options={
                "verbose_name": "operator's code list",
                "verbose_name_plural": "operators' code lists",
                "ordering": ["-is_own", "operator__name"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_own", True)),
                        fields=("code_list",),
                        name="code_list_has_one_owner",
                        violation_error_message="This list is already another operator's own.",
                    )
                ],
            },
        ),
    ]
