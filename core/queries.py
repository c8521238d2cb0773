"""Queries that stay quick on large tables: capped counts, distinct values, and a hint for the planner."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, models, transaction
from django.db.models import QuerySet

MOST_COUNTED = 1_000


class MoreThan(int):
    """A count that stopped at this number, shown as “1000+”."""

    def __str__(self) -> str:
        return f"{int(self)}+"


def capped_count(rows: QuerySet[Any], most: int | None = None) -> int:
    most = most or MOST_COUNTED
    count = rows.order_by().values("pk")[: most + 1].count()
    return MoreThan(most) if count > most else count


def distinct_values(model: type[models.Model], column: str) -> list[Any]:
    """Return the distinct values of a column, in order and from all rows.

    ``DISTINCT`` reads a whole index; this hops from one value to the next. The column must be the first of an
    index.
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


@contextmanager
def without_compiling() -> Iterator[None]:
    """Turn PostgreSQL's JIT compiler off for the queries in the block.

    It takes seconds over a report's subqueries, most of which run for few rows or none.
    """
    if connection.vendor != "postgresql":
        yield
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL jit = off")
        yield
