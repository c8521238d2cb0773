from typing import Any

from django.db import migrations


def create(apps: Any, schema_editor: Any) -> None:
    """One supplier's system takes everything while another opens nothing, which the planner has to be told."""
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute(
            "CREATE STATISTICS delivery_states (mcv) ON state, recipient_eic FROM messages_app_delivery"
        )
        schema_editor.execute("ANALYZE messages_app_delivery, messages_app_message")


def drop(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute("DROP STATISTICS delivery_states")


class Migration(migrations.Migration):
    dependencies = [("messages_app", "0003_indexes_for_pages")]

    operations = [migrations.RunPython(create, drop)]
