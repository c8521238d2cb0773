"""A whole database as JSON, with the migrations that it was written under. It loads into either database."""

import json
from pathlib import Path

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

FOLDER = Path(__file__).parent
# Django makes these by itself.
_LEFT_OUT = ("admin", "auth", "contenttypes", "sessions")


def tables():
    models = apps.get_models(include_auto_created=True)
    found = {
        model._meta.label: list(map(_row, model._base_manager.order_by("pk")))
        for model in models
        if model._meta.app_label not in _LEFT_OUT
    }
    return {label: rows for label, rows in sorted(found.items()) if rows}


def _row(instance):
    return {
        field.attname: None if field.value_from_object(instance) is None else field.value_to_string(instance)
        for field in instance._meta.concrete_fields
    }


def write(path):
    """A row a line. A proxy's rows are there under its model."""
    migrations = json.dumps(MigrationExecutor(connection).loader.graph.leaf_nodes())
    parts = (
        f'"{label}": [\n' + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]"
        for label, rows in tables().items()
        if not apps.get_model(label)._meta.proxy
    )
    Path(path).write_text(f'{{"migrations": {migrations}, "tables": {{\n' + ",\n".join(parts) + "\n}}\n")


def load(path):
    """Into an empty database, which is migrated as far as the data set's schema and no further."""
    stored = json.loads(Path(path).read_text())
    state = MigrationExecutor(connection).migrate([tuple(each) for each in stored["migrations"]])
    models = {model._meta.label: model for model in state.apps.get_models(include_auto_created=True)}
    with transaction.atomic():
        for label in stored["tables"]:
            models[label]._base_manager.all().delete()
        for label, rows in stored["tables"].items():
            for row in rows:
                _instance(models[label], row).save_base(raw=True, force_insert=True)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), models.values()):
                cursor.execute(statement)


def _instance(model, row):
    field = model._meta.get_field
    return model(
        **{name: value if value is None else field(name).to_python(value) for name, value in row.items()}
    )
