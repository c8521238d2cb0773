"""Triggers with which the database refuses to change or delete a table's rows."""

from typing import Any

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper


def make_append_only(
    connection: BaseDatabaseWrapper, model: type[models.Model], *, name: str, what: str
) -> None:
    """Create the triggers that refuse to update or delete the model's rows.

    Run it after every migration, because SQLite drops a table's triggers whenever it is altered.
    """
    table, refusal = model._meta.db_table, f"{what} is append-only"
    if table not in connection.introspection.table_names():
        return
    cursor: Any
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                f"CREATE OR REPLACE FUNCTION refuse_{name}_change() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{refusal}'; END $$"
            )
            cursor.execute(
                f"CREATE OR REPLACE TRIGGER {name}_is_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
                f"ON {table} EXECUTE FUNCTION refuse_{name}_change()"
            )
            return
        for event in ("update", "delete"):
            cursor.execute(
                f"CREATE TRIGGER IF NOT EXISTS {name}_refuses_{event} BEFORE {event} ON {table} "
                f"BEGIN SELECT RAISE(ABORT, '{refusal}'); END"
            )
