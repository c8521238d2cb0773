"""Leases, by which one worker at a time holds a row: a job, an export, a queue or a regeneration.

The row has a ``lease_token`` and a ``lease_ends_at``. A worker writes only through the query that
``acquire`` gives it, so once another has taken the row over, its writes change nothing.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, TypeVar
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import F, Model, Q, QuerySet

from core.clocks import horizon

LEASE = timedelta(seconds=settings.ISFU_LEASE_SECONDS)
MOST_ATTEMPTS = 3
# How long work may lie in the broker before the sweep sends it again.
QUEUE_PATIENCE = timedelta(seconds=2 * settings.ISFU_SWEEP_SECONDS)

_Row = TypeVar("_Row", bound=Model)


def free(now: datetime) -> Q:
    """Match the rows that nobody holds, or whose worker has been silent for too long."""
    return Q(lease_token=None) | Q(lease_ends_at__lt=now)


def acquire(
    rows: QuerySet[_Row], *conditions: Q, now: datetime, duration: timedelta = LEASE, **changes: Any
) -> QuerySet[_Row]:
    """Take the row under a new token, with ``changes``, if it is free and meets the conditions.

    The query returned finds the row for as long as this worker holds it, and is empty otherwise.
    """
    token = uuid4()
    wanted = rows.filter(free(now), *conditions)
    if not wanted.update(lease_token=token, lease_ends_at=now + duration, **changes):
        shorten(rows, now=now, duration=duration)
    return rows.filter(lease_token=token)


def shorten(rows: QuerySet[Any], *, now: datetime, duration: timedelta = LEASE) -> None:
    """Make the leases that date from before the clock was set back end ``duration`` from now.

    They are not ended at once, because their workers may be alive.
    """
    too_long = rows.filter(lease_ends_at__gt=horizon(now, duration))
    if too_long.exists():
        with transaction.atomic():
            ids = list(too_long.select_for_update(skip_locked=True).values_list("pk", flat=True))
            rows.filter(pk__in=ids).update(lease_ends_at=now + duration)


def renew(held: QuerySet[Any], *, now: datetime, duration: timedelta = LEASE, **changes: Any) -> bool:
    """Extend the lease and write ``changes``. Return False if the lease is lost."""
    return bool(held.update(lease_ends_at=now + duration, **changes))


def release(held: QuerySet[Any], **changes: Any) -> bool:
    """Give the row up and write ``changes``. Return False if the lease was lost before."""
    return bool(held.update(lease_token=None, **changes))


def take(rows: QuerySet[_Row], *, now: datetime) -> QuerySet[_Row]:
    """Acquire a job or an export whose state is among its model's ``WORKING``, and count the attempt."""
    return acquire(rows, _unfinished(rows), now=now, attempts=F("attempts") + 1)


def send_again(rows: QuerySet[Any], *, now: datetime, dispatch: Callable[[int], None]) -> None:
    """Dispatch the jobs or exports that a dead worker or an emptied broker dropped."""
    unfinished = rows.filter(_unfinished(rows))
    shorten(unfinished.exclude(lease_token=None), now=now)
    shorten(unfinished.filter(lease_token=None), now=now, duration=QUEUE_PATIENCE)
    dropped = unfinished.filter(lease_ends_at__lt=now)
    with transaction.atomic():
        # Work that is being written keeps its row locked, however long that takes.
        ids = sorted(dropped.select_for_update(skip_locked=True).values_list("pk", flat=True))
        release(rows.filter(pk__in=ids), lease_ends_at=now + QUEUE_PATIENCE)
        for pk in ids:
            dispatch(pk)


def _unfinished(rows: QuerySet[Any]) -> Q:
    return Q(state__in=rows.model.WORKING)
