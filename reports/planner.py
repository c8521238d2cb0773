"""A hint for PostgreSQL's planner."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction


@contextmanager
def without_compiling() -> Iterator[None]:
    """Its JIT takes seconds over a report's subqueries, most of which run for few rows or none."""
    if connection.vendor != "postgresql":
        yield
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL jit = off")
        yield
