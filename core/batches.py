"""Splits long lists and querysets into batches small enough for one query."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from django.db.models import QuerySet

_Item = TypeVar("_Item")

# Well under the 32,766 parameters that SQLite allows in one statement.
BATCH_SIZE = 5_000


def batched(items: Iterable[_Item], size: int = BATCH_SIZE) -> Iterator[list[_Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def by_key(rows: QuerySet[Any], *columns: str) -> Iterator[tuple[Any, ...]]:
    """Yield the columns of each row in primary key order, in constant memory and with no cursor left open."""
    batch = list(rows.order_by("pk").values_list("pk", *columns)[:BATCH_SIZE])
    while batch:
        yield from (row[1:] for row in batch)
        batch = list(rows.filter(pk__gt=batch[-1][0]).order_by("pk").values_list("pk", *columns)[:BATCH_SIZE])
