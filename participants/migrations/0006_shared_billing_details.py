"""Takes the billing details over from renewables. Their table stays as it is."""

import django.core.validators
import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

import participants.validators


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0005_audit_of_billing_data"),
        ("renewables", "0001_initial"),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="BillingDetails",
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
                                validators=[participants.validators.validate_one_line],
                                verbose_name="street and number",
                            ),
                        ),
                        (
                            "city",
                            models.CharField(
                                max_length=60,
                                validators=[participants.validators.validate_one_line],
                                verbose_name="town",
                            ),
                        ),
                        (
                            "zip_code",
                            models.CharField(
                                max_length=10,
                                validators=[participants.validators.validate_one_line],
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
                                        "\\A[A-Z]{2}\\Z",
                                        "Enter the country's two capital letters, such as SK.",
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
                                validators=[participants.validators.validate_company_number],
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
                                validators=[participants.validators.validate_vat_number],
                                verbose_name="IČ DPH",
                            ),
                        ),
                        (
                            "sap_number",
                            models.CharField(
                                blank=True,
                                max_length=34,
                                validators=[participants.validators.validate_one_line],
                                verbose_name="SAP identifier",
                            ),
                        ),
                        (
                            "iban",
                            models.CharField(
                                blank=True,
                                max_length=42,
                                validators=[participants.validators.validate_iban],
                                verbose_name="IBAN",
                            ),
                        ),
                        (
                            "bic",
                            models.CharField(
                                blank=True,
                                max_length=14,
                                validators=[participants.validators.validate_bic],
                                verbose_name="BIC",
                            ),
                        ),
                        (
                            "legal_form",
                            models.CharField(
                                choices=[
                                    ("01", "Sole trader"),
                                    ("02", "Natural person"),
                                    ("03", "Legal person"),
                                ],
                                default="03",
                                max_length=2,
                                validators=[participants.validators.validate_one_line],
                                verbose_name="legal form",
                            ),
                        ),
                        (
                            "register_entry",
                            models.CharField(
                                blank=True,
                                max_length=512,
                                validators=[participants.validators.validate_one_line],
                                verbose_name="entry in the register",
                            ),
                        ),
                        (
                            "participant",
                            models.OneToOneField(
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
                        "db_table": "renewables_company",
                        "default_permissions": (),
                    },
                    managers=[
                        ("unscoped", django.db.models.manager.Manager()),
                    ],
                ),
            ]
        )
    ]
