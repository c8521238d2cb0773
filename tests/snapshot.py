"""Rows that are made once through the models, and then inserted with plain SQL for each test."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction


class Snapshot:
    """The rows that `build` adds to empty tables. The database is left as it was."""

    def __init__(self, build):
        with transaction.atomic():
            empty = [model for model in apps.get_models() if _has_table(model) and not _rows(model)]
            build()
            filled = {model: rows for model in empty if (rows := _rows(model))}
            self._inserts = [(_insert(model), rows) for model, rows in filled.items()]
            self._resets = connection.ops.sequence_reset_sql(no_style(), filled)
            transaction.set_rollback(True)

    def restore(self):
        # Foreign keys are checked at the commit, so the order of the tables does not matter.
        with transaction.atomic(), connection.cursor() as cursor:
            for statement, rows in self._inserts:
                cursor.executemany(statement, rows)
            # A test that commits ends by restarting PostgreSQL's sequences, which would repeat these ids.
            for statement in self._resets:
                cursor.execute(statement)


def _has_table(model):
    return model._meta.managed and not model._meta.proxy


def _columns(model):
    fields = model._meta.local_concrete_fields
    return [connection.ops.quote_name(field.column) for field in fields if not field.generated]


def _rows(model):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(_columns(model))} FROM {model._meta.db_table}")
        return cursor.fetchall()


def _insert(model):
    columns = _columns(model)
    values = ", ".join(["%s"] * len(columns))
    return f"INSERT INTO {model._meta.db_table} ({', '.join(columns)}) VALUES ({values})"
