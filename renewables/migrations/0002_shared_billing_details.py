"""Leaves a proxy in place of the billing details, which participants now has. No table changes."""

import django.db.models.manager
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0006_shared_billing_details"),
        ("renewables", "0001_initial"),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.DeleteModel(
                    name="Company",
                ),
                migrations.CreateModel(
                    name="Company",
                    fields=[],
                    options={
                        "verbose_name": "billing details",
                        "verbose_name_plural": "billing details",
                        "proxy": True,
                        "indexes": [],
                        "constraints": [],
                    },
                    bases=("participants.billingdetails",),
                    managers=[
                        ("unscoped", django.db.models.manager.Manager()),
                    ],
                ),
            ]
        )
    ]
