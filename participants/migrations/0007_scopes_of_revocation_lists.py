from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def keep_lists_in_use(apps: Any, schema_editor: Any) -> None:
    """Give each list in use a row. What it covered was not stored, so its scope stays empty."""
    authorities = apps.get_model("participants", "Authority").objects.exclude(list_issued_at=None)
    for each in authorities:
        each.lists.create(scope="", issued_at=each.list_issued_at, due_at=each.list_due_at)


class Migration(migrations.Migration):
    dependencies = [("participants", "0006_shared_billing_details")]

    operations = [
        migrations.CreateModel(
            name="RevocationList",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scope", models.CharField(max_length=64)),
                ("limits", models.JSONField(null=True)),
                ("issued_at", models.DateTimeField()),
                ("due_at", models.DateTimeField(null=True)),
                (
                    "authority",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lists",
                        to="participants.authority",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("authority", "scope"), name="scope_has_one_list")
                ],
            },
        ),
        migrations.AddField(
            model_name="revokedserial",
            name="scope",
            field=models.CharField(db_default="", max_length=64),
        ),
        migrations.RemoveConstraint(model_name="revokedserial", name="serial_is_revoked_once"),
        migrations.AddConstraint(
            model_name="revokedserial",
            constraint=models.UniqueConstraint(
                fields=("authority", "serial", "scope"), name="serial_is_listed_once"
            ),
        ),
        migrations.RunPython(keep_lists_in_use, migrations.RunPython.noop),
    ]
