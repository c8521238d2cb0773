import django.db.models.deletion
from django.db import migrations, models

import consumers.constraints


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("consumers", "0001_initial"),
        ("participants", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="meteringpoint",
            name="operator",
            field=models.ForeignKey(
                limit_choices_to=models.Q(
                    ("is_distribution_operator", True), ("is_transmission_operator", True), _connector="OR"
                ),
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="participants.participant",
                verbose_name="system operator",
            ),
        ),
        migrations.AddField(
            model_name="supply",
            name="point",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="supplies",
                to="consumers.meteringpoint",
                verbose_name="metering point",
            ),
        ),
        migrations.AddField(
            model_name="supply",
            name="supplier",
            field=models.ForeignKey(
                limit_choices_to={"is_supplier": True},
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="participants.participant",
                verbose_name="supplier",
            ),
        ),
        migrations.AddConstraint(
            model_name="supply",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date", None), ("end_date__gt", models.F("start_date")), _connector="OR"
                ),
                name="supply_ends_after_it_starts",
                violation_error_message="The period must end after it starts.",
            ),
        ),
        migrations.AddConstraint(
            model_name="supply",
            constraint=consumers.constraints.NoOverlapPerPoint(name="supplies_do_not_overlap"),
        ),
    ]
