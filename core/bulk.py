"""Inserts, updates and looks up many rows at once, without the ORM's cost for each value.

Callers must not rely on signals or on ``pre_save``.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import psycopg
from django.db import connection, models, transaction
from django.db.models.expressions import RawSQL

from core.batches import BATCH_SIZE, batched

_Model = type[models.Model]
_Rows = Iterable[Sequence[Any]]

# The PostgreSQL driver takes the values of these field types without conversion.
_PLAIN = (
    *(models.BinaryField, models.BooleanField, models.CharField, models.DateField),
    *(models.ForeignKey, models.IntegerField, models.TextField),
)


def among(values: Iterable[str] | Iterable[int]) -> RawSQL:
    """Return any number of values, all of one type, as a single parameter for an ``__in`` lookup."""
    listed = list(values)
    if connection.vendor != "postgresql":
        return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(listed)])
    if not listed:
        return RawSQL("NULL", [])
    kind = "text" if isinstance(listed[0], str) else "bigint"
    return RawSQL(f"SELECT json_array_elements_text(%s)::{kind}", [json.dumps(listed)])  # noqa: S611


def insert(model: _Model, names: Sequence[str], rows: _Rows) -> None:
    """Insert the rows, by ``COPY`` on PostgreSQL.

    ``names`` are the attributes that each row gives, such as ``point_id``. Others take their defaults.
    """
    if connection.vendor != "postgresql":
        for batch in batched(rows):
            _create(model, names, batch)
        return
    given = _fields(model, names)
    others = [each for each in model._meta.concrete_fields if each not in given and not each.primary_key]
    defaults = [each.get_db_prep_save(each.get_default(), connection) for each in others]
    columns = ", ".join(_column(each) for each in (*given, *others))
    with (
        transaction.atomic(savepoint=False),
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as stream,
    ):
        for row in _prepared(given, rows):
            stream.write_row((*row, *defaults) if defaults else row)


def insert_numbered(model: _Model, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[int]:
    """Insert the rows as ``insert`` does, and return their new ids, which rise in the rows' order."""
    if connection.vendor != "postgresql":
        return [each.pk for each in _create(model, names, rows)]
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass)) FROM generate_series(1, %s)",
            [model._meta.db_table, len(rows)],
        )
        ids = sorted(pk for (pk,) in cursor.fetchall())
    insert(model, ("id", *names), ((pk, *row) for pk, row in zip(ids, rows, strict=True)))
    return ids


def insert_unless_known(row: models.Model) -> None:
    """Insert the row in one statement, unless a unique value is taken. The object's id is not set."""
    statement, fields = _insertion(type(row))
    database = transaction.get_connection()
    values = [each.get_db_prep_save(getattr(row, each.attname), database) for each in fields]
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            _execute_prepared(database.connection, statement, values)
        else:
            cursor.execute(statement, values)


def _execute_prepared(driver: psycopg.Connection[Any], statement: str, values: Sequence[Any]) -> None:
    """Run a prepared statement on the driver's own cursor.

    Django's cursor would spell the values out, and have the statement planned each time.
    """
    # Left on, the driver would keep the text of Django's last hundred statements, with their values.
    usual, driver.prepare_threshold = driver.prepare_threshold, 0
    try:
        psycopg.Cursor(driver).execute(statement, values)
    finally:
        driver.prepare_threshold = usual


@cache
def _insertion(model: _Model) -> tuple[str, list[Any]]:
    fields = [each for each in model._meta.concrete_fields if not each.primary_key]
    columns, gaps = ", ".join(map(_column, fields)), ", ".join(["%s"] * len(fields))
    return f"INSERT INTO {model._meta.db_table} ({columns}) VALUES ({gaps}) ON CONFLICT DO NOTHING", fields  # noqa: S608


def update(objects: Sequence[models.Model], names: Sequence[str]) -> None:
    """Saves the named attributes of objects of one model."""
    if not objects:
        return
    model, database = type(objects[0]), transaction.get_connection()
    if database.vendor != "postgresql":
        for each in objects:
            each.save(update_fields=names)
        return
    *changed, key = fields = _fields(model, [*names, model._meta.pk.name])
    arrays = ", ".join(f"%s::{each.cast_db_type(database)}[]" for each in fields)
    with database.cursor() as cursor:
        cursor.execute(
            f"UPDATE {model._meta.db_table} AS stored "  # noqa: S608
            f"SET {', '.join(f'{_column(each)} = given.{_column(each)}' for each in changed)} "
            f"FROM unnest({arrays}) AS given ({', '.join(map(_column, fields))}) "
            f"WHERE stored.{_column(key)} = given.{_column(key)}",
            [
                [each.get_db_prep_save(getattr(row, each.attname), database) for row in objects]
                for each in fields
            ],
        )


def _create(model: _Model, names: Sequence[str], rows: _Rows) -> list[models.Model]:
    objects = (model(**dict(zip(names, row, strict=True))) for row in rows)
    return model._default_manager.bulk_create(objects, batch_size=BATCH_SIZE)


def _fields(model: _Model, names: Sequence[str]) -> list[Any]:
    return [model._meta.get_field(name) for name in names]


def _column(field: Any) -> str:
    return connection.ops.quote_name(field.column)


def _prepared(fields: Sequence[Any], rows: _Rows) -> Iterator[Sequence[Any]]:
    special = [(index, each) for index, each in enumerate(fields) if not isinstance(each, _PLAIN)]
    if not special:
        yield from rows
        return
    database = transaction.get_connection()
    for row in map(list, rows):
        for index, field in special:
            row[index] = field.get_db_prep_save(row[index], database)
        yield row
