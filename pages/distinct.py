"""The few values that a column of a large table has."""

from typing import Any

from django.db import connection, models


def distinct_values(model: type[models.Model], column: str) -> list[Any]:
    """In order, and from all rows. ``DISTINCT`` reads a whole index; this hops from one value to the next.

    The column must be the first of an index.
    """
    table, column = map(connection.ops.quote_name, (model._meta.db_table, column))
    least = f"SELECT MIN({column}) FROM {table}"  # noqa: S608
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE hop (value) AS (SELECT ({least}) UNION ALL "  # noqa: S608
            f"SELECT ({least} WHERE {column} > hop.value) FROM hop WHERE value IS NOT NULL) "
            "SELECT value FROM hop WHERE value IS NOT NULL"
        )
        return [value for (value,) in cursor.fetchall()]
