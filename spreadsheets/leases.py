"""How a worker holds a job or an export: under a token of its own, until its lease ends."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, TypeVar
from uuid import uuid4

from celery import signature
from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet

from spreadsheets.models import Export, Job

LEASE = timedelta(seconds=settings.ISFU_LEASE_SECONDS)
MOST_ATTEMPTS = 3
# How long work may lie in the broker before the sweep sends it again.
QUEUE_PATIENCE = timedelta(seconds=2 * settings.ISFU_SWEEP_SECONDS)

_Work = TypeVar("_Work", Job, Export)


def take(rows: QuerySet[_Work], *, now: datetime) -> QuerySet[_Work]:
    """The row for as long as this worker holds it; empty if it is finished or another worker has it."""
    token = uuid4()
    free = rows.filter(Q(lease_token=None) | Q(lease_ends_at__lt=now), state__in=rows.model.WORKING)
    free.update(lease_token=token, lease_ends_at=now + LEASE, attempts=F("attempts") + 1)
    return rows.filter(lease_token=token)


def send_again(rows: QuerySet[_Work], *, now: datetime, dispatch: Callable[[int], None]) -> None:
    """For what a dead worker or an emptied broker dropped."""
    dropped = rows.filter(state__in=rows.model.WORKING, lease_ends_at__lt=now)
    with transaction.atomic():
        # Work that is being written keeps its row locked, however long that takes.
        ids = sorted(dropped.select_for_update(skip_locked=True).values_list("pk", flat=True))
        rows.filter(pk__in=ids).update(lease_token=None, lease_ends_at=now + QUEUE_PATIENCE)
        for pk in ids:
            dispatch(pk)


def send_on_commit(task_name: str, *arguments: object, **options: Any) -> None:
    """If the broker is down, a sweep sends the task later."""
    task = signature(task_name, args=arguments)
    transaction.on_commit(lambda: task.apply_async(**options), robust=True)
