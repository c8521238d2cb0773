from typing import Any

from django.db import migrations

from consumers.constraints import NoOverlapPerPoint


def rebuild(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        for name, plural in (("Assignment", "assignments"), ("Supply", "supplies")):
            model, constraint = (
                apps.get_model("consumers", name),
                NoOverlapPerPoint(name=f"{plural}_do_not_overlap"),
            )
            schema_editor.remove_constraint(model, constraint)
            schema_editor.add_constraint(model, constraint)


class Migration(migrations.Migration):
    dependencies = [("consumers", "0004_index_of_social_facilities")]

    operations = [migrations.RunPython(rebuild, migrations.RunPython.noop)]
