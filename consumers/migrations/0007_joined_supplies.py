"""Joins supplies that an upload had cut in two by restating their supplier and balance group."""

from typing import Any

from django.db import migrations
from django.db.models import BigIntegerField, Exists, OuterRef, Value
from django.db.models.functions import Coalesce


def join_supplies(apps: Any, schema_editor: Any) -> None:
    supplies = apps.get_model("consumers", "Supply")._default_manager.annotate(
        group=Coalesce("balance_group_id", Value(0), output_field=BigIntegerField())
    )
    same = {name: OuterRef(name) for name in ("point", "supplier", "group")}
    restating = supplies.filter(Exists(supplies.filter(end_date=OuterRef("start_date"), **same)))
    rows = restating.order_by("start_date").values_list("pk", "point", "start_date", "end_date")
    for pk, point_id, start_date, end_date in list(rows):
        # In this order, since periods may not overlap even for a moment.
        supplies.filter(pk=pk).delete()
        supplies.filter(point=point_id, end_date=start_date).update(end_date=end_date)


class Migration(migrations.Migration):
    dependencies = [("consumers", "0006_individual_contracts")]

    operations = [migrations.RunPython(join_supplies, migrations.RunPython.noop)]
