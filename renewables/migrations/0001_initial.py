import django.core.validators
import django.db.models.deletion
import django.db.models.manager
import messages_app.fields
import pages.search
from django.conf import settings
from django.db import migrations, models

import participants.validators
import renewables.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("participants", "0002_renewables_roles"),
        ("spreadsheets", "0002_renewables_roles"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Company",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "street",
                    models.CharField(
                        max_length=100,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="street and number",
                    ),
                ),
                (
                    "city",
                    models.CharField(
                        max_length=60,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="town",
                    ),
                ),
                (
                    "zip_code",
                    models.CharField(
                        max_length=10,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="postcode",
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        default="SK",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "Enter the country's two capital letters, such as SK."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                (
                    "company_number",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[renewables.validators.validate_company_number],
                        verbose_name="IČO",
                    ),
                ),
                (
                    "tax_number",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[1-9][0-9]{9}\\Z", "A DIČ has 10 digits."
                            )
                        ],
                        verbose_name="DIČ",
                    ),
                ),
                (
                    "vat_number",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[renewables.validators.validate_vat_number],
                        verbose_name="IČ DPH",
                    ),
                ),
                (
                    "sap_number",
                    models.CharField(
                        blank=True,
                        max_length=34,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="SAP identifier",
                    ),
                ),
                (
                    "iban",
                    models.CharField(
                        blank=True,
                        max_length=42,
                        validators=[renewables.validators.validate_iban],
                        verbose_name="IBAN",
                    ),
                ),
                (
                    "bic",
                    models.CharField(
                        blank=True,
                        max_length=14,
                        validators=[renewables.validators.validate_bic],
                        verbose_name="BIC",
                    ),
                ),
                (
                    "legal_form",
                    models.CharField(
                        choices=[("01", "Sole trader"), ("02", "Natural person"), ("03", "Legal person")],
                        default="03",
                        max_length=2,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="legal form",
                    ),
                ),
                (
                    "register_entry",
                    models.CharField(
                        blank=True,
                        max_length=512,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="entry in the register",
                    ),
                ),
                (
                    "participant",
                    models.OneToOneField(
                        limit_choices_to=models.Q(
                            ("is_buyer", True),
                            ("is_producer", True),
                            ("is_market_operator", True),
                            _connector="OR",
                        ),
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="market participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "billing details",
                "verbose_name_plural": "billing details",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Evaluation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("published_at", models.DateTimeField()),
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
                    "published_by",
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
            name="Plant",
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
                    "name",
                    models.CharField(
                        max_length=200,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="name",
                    ),
                ),
                (
                    "search_name",
                    pages.search.SearchField(blank=True, default="", editable=False, source="name"),
                ),
                (
                    "power_kw",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="An upload warns of more energy than this can make.",
                        null=True,
                        verbose_name="installed power (kW)",
                    ),
                ),
                (
                    "start_date",
                    models.DateField(
                        blank=True,
                        help_text="Its first day in operation. After a sale, change this together with the producer.",
                        null=True,
                        verbose_name="with this producer from",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(blank=True, null=True, verbose_name="first day out of operation"),
                ),
                (
                    "producer",
                    models.ForeignKey(
                        limit_choices_to={"is_producer": True},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="producer",
                    ),
                ),
            ],
            options={
                "verbose_name": "plant",
                "verbose_name_plural": "plants",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="FormerOwner",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "start_date",
                    models.DateField(blank=True, null=True, verbose_name="with this producer from"),
                ),
                (
                    "producer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="producer",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="former_owners",
                        to="renewables.plant",
                    ),
                ),
            ],
            options={
                "verbose_name": "former producer",
                "verbose_name_plural": "former producers",
                "ordering": ["pk"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.CharField(
                        max_length=35,
                        unique=True,
                        validators=[renewables.validators.validate_one_line],
                        verbose_name="contract number",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="valid from")),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        help_text="Empty while it lasts.",
                        null=True,
                        verbose_name="first day of invalidity",
                    ),
                ),
                (
                    "variable_symbol",
                    models.CharField(
                        max_length=14,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9]{1,10}\\Z", "A variable symbol has up to 10 digits."
                            )
                        ],
                        verbose_name="variable symbol",
                    ),
                ),
                (
                    "constant_symbol",
                    models.CharField(
                        default="0308",
                        max_length=6,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9]{1,4}\\Z", "A constant symbol has up to 4 digits."
                            )
                        ],
                        verbose_name="constant symbol",
                    ),
                ),
                (
                    "iban",
                    models.CharField(
                        blank=True,
                        help_text="Only if it is not the payee's usual account.",
                        max_length=42,
                        validators=[renewables.validators.validate_iban],
                        verbose_name="IBAN",
                    ),
                ),
                (
                    "bic",
                    models.CharField(
                        blank=True,
                        max_length=14,
                        validators=[renewables.validators.validate_bic],
                        verbose_name="BIC",
                    ),
                ),
                (
                    "billing",
                    models.CharField(
                        choices=[("monthly", "Monthly"), ("yearly", "Yearly")],
                        default="monthly",
                        max_length=10,
                        verbose_name="billing",
                    ),
                ),
                ("is_vat_payer", models.BooleanField(default=False, verbose_name="the payee charges VAT")),
                (
                    "vat_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="A correction keeps the rate of the statement that it corrects.",
                        max_digits=4,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(99),
                        ],
                        verbose_name="VAT rate (%)",
                    ),
                ),
                (
                    "buyer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for a producer's contract with OKTE, on the top-up.",
                        limit_choices_to={"is_buyer": True},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="buyer",
                    ),
                ),
                (
                    "producer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for a buyer's contract with OKTE.",
                        limit_choices_to={"is_producer": True},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                        verbose_name="producer",
                    ),
                ),
                (
                    "plants",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Empty for all the producer's plants.",
                        related_name="+",
                        to="renewables.plant",
                        verbose_name="plants",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract",
                "verbose_name_plural": "contracts",
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                ("serial", models.BigIntegerField(primary_key=True, serialize=False)),
                ("transaction", models.CharField(max_length=3)),
                ("meaning", models.CharField(blank=True, max_length=20)),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("mwh", messages_app.fields.FixedPointField(places=6)),
                ("net_amount", messages_app.fields.FixedPointField(places=2)),
                ("vat_rate", messages_app.fields.FixedPointField(blank=True, null=True, places=2)),
                ("payable", messages_app.fields.FixedPointField(places=2)),
                ("compressed_xml", models.BinaryField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "contract",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="renewables.contract"),
                ),
                (
                    "evaluation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="renewables.evaluation",
                    ),
                ),
                ("plants", models.ManyToManyField(related_name="+", to="renewables.plant")),
                (
                    "summary",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="renewables.statement",
                    ),
                ),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Walk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("question", models.CharField(max_length=60)),
                ("access_ref", models.CharField(max_length=35)),
                ("last_serial", models.BigIntegerField()),
                ("page_size", models.PositiveIntegerField()),
                ("started_at", models.DateTimeField()),
                (
                    "participant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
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
            name="Line",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stream",
                    models.CharField(
                        choices=[
                            ("daily", "Daily purchase"),
                            ("purchase", "Monthly purchase"),
                            ("top_up", "Top-up"),
                        ],
                        max_length=10,
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("mwh", messages_app.fields.FixedPointField(places=6)),
                ("price", messages_app.fields.FixedPointField(places=6)),
                ("amount", messages_app.fields.FixedPointField(places=2)),
                ("limit_price", messages_app.fields.FixedPointField(blank=True, null=True, places=6)),
                ("decision", models.CharField(blank=True, max_length=20)),
                ("coefficient", messages_app.fields.FixedPointField(blank=True, null=True, places=6)),
                ("fee", messages_app.fields.FixedPointField(blank=True, null=True, places=6)),
                (
                    "contract",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="renewables.contract"),
                ),
                (
                    "evaluation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="renewables.evaluation",
                    ),
                ),
                (
                    "retired_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="renewables.evaluation",
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, to="renewables.plant"
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["plant", "start_date"], name="line_of_plant"),
                    models.Index(fields=["start_date"], name="line_by_day"),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("retired_by", None)),
                        fields=("plant", "stream", "start_date"),
                        name="one_line_in_force",
                    )
                ],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(("producer__isnull", False), ("buyer__isnull", False), _connector="OR"),
                name="contract_has_a_party",
                violation_error_message="Choose a producer, a buyer or both.",
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date", None), ("end_date__gt", models.F("start_date")), _connector="OR"
                ),
                name="contract_ends_after_it_starts",
                violation_error_message="The validity cannot end before it starts.",
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("is_vat_payer", True), ("vat_rate__isnull", False)),
                    models.Q(("is_vat_payer", False), ("vat_rate", None)),
                    _connector="OR",
                ),
                name="contract_has_a_rate_if_taxed",
                violation_error_message="Enter a VAT rate if the payee charges VAT, and only then.",
            ),
        ),
        migrations.AddIndex(
            model_name="statement",
            index=models.Index(fields=["start_date"], name="statement_by_day"),
        ),
    ]
