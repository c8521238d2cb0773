"""The portal's own periodic tasks, and the handling of database connections around every task."""

import logging
from itertools import islice
from typing import Any

from celery import Task, shared_task
from celery.signals import task_postrun, task_prerun, worker_ready
from django.db import close_old_connections
from django.utils import timezone, translation

from portal.health import record_heartbeat
from portal.metrics import jobs, receipts
from portal.services import retention

logger = logging.getLogger(__name__)

# The most batches of each kind in one run. A backlog of years takes many runs, with clerks' jobs in between.
_MOST_BATCHES = 250

task_prerun.connect(jobs.note_start)
task_postrun.connect(jobs.note_end)


@shared_task
def heartbeat() -> None:
    record_heartbeat(now=timezone.now())


@shared_task
def tally_receipts() -> None:
    receipts.add_settled(now=timezone.now())


@shared_task
@translation.override("en")
def prune() -> None:
    now = timezone.now()
    retention.forget_expired_cache(now=now)
    for kind in retention.outlived(now=now):
        if count := sum(islice(kind.prune(), _MOST_BATCHES)):
            logger.info("Old data removed", extra={"kind": str(kind.title), "count": count})


@worker_ready.connect
def _send_first_heartbeat(**_signal: Any) -> None:
    # Sent rather than called, so that it also proves the way through the broker.
    heartbeat.delay()


@task_prerun.connect
@task_postrun.connect
def _drop_old_connections(task: "Task[..., Any]", **_signal: Any) -> None:
    """Close broken or old database connections around a task. Others are checked before their next use."""
    if not task.request.is_eager:
        close_old_connections()
