from typing import Any

from celery import shared_task
from celery.signals import worker_ready
from django.utils import timezone

from portal.health import record_heartbeat


@shared_task
def heartbeat() -> None:
    record_heartbeat(now=timezone.now())


@worker_ready.connect
def _send_first_heartbeat(**_signal: Any) -> None:
    # Sent rather than called, so that it also proves the way through the broker.
    heartbeat.delay()
