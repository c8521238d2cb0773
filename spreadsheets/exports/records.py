"""Counts an export's records, and reads them in flat memory."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from itertools import chain
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

from core.batches import batched
from core.queries import without_compiling

_Record = TypeVar("_Record")

BATCH_SIZE = 500


def count(records: Iterable[Any], *, most: int) -> int | None:
    """Count the records, stopping at one past ``most``. Return None if they cannot be counted."""
    if isinstance(records, QuerySet):
        with without_compiling():
            return (records if records.query.is_sliced else records.order_by())[: most + 1].count()
    return len(records) if isinstance(records, Sized) else None


def one_by_one(records: Iterable[_Record]) -> Iterable[_Record]:
    """Keep a query from holding all of its rows."""
    return records.iterator(BATCH_SIZE) if isinstance(records, QuerySet) else records


@contextmanager
def listed(records: Iterable[Any]) -> Iterator[tuple[Iterable[Any], int | None]]:
    """Give the records and their number, with no cursor or transaction open while they are read.

    A worker writes its progress meanwhile. SQLite would refuse that under an open cursor, and nobody would
    see it within a transaction. So the query runs first, into a file: only the keys, if it finds objects.
    """
    if not isinstance(records, QuerySet):
        yield records, len(records) if isinstance(records, Sized) else None
        return
    with tempfile.TemporaryFile() as spool:
        sizes = []
        with without_compiling():
            by_key = not records.query.is_sliced and any(isinstance(each, Model) for each in records[:1])
            found = records.values_list("pk", flat=True) if by_key else records
            for batch in batched(found.iterator(BATCH_SIZE), BATCH_SIZE):
                pickle.dump(batch, spool)
                sizes.append(len(batch))
        spool.seek(0)
        batches = (pickle.load(spool) for _size in sizes)  # noqa: S301 - written just above
        yield chain.from_iterable(_objects(records, each) if by_key else each for each in batches), sum(sizes)


def _objects(records: QuerySet[Any], keys: list[int]) -> list[Any]:
    with without_compiling():
        return list(records.filter(pk__in=keys))
