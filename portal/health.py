"""The health check: whether the database answers and background work is being done."""

import logging
from datetime import datetime, timedelta

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core.clocks import horizon
from gateway import keys
from portal.models import Heartbeat

logger = logging.getLogger(__name__)

# Several missed beats, so that a worker that is merely busy raises no alarm.
LONGEST_SILENCE = timedelta(seconds=90)


def record_heartbeat(*, now: datetime) -> None:
    Heartbeat.objects.update_or_create(pk=Heartbeat.ONLY_ID, defaults={"beat_at": now})


def last_heartbeat() -> datetime | None:
    return Heartbeat.objects.values_list("beat_at", flat=True).first()


def seconds_since(beat_at: datetime | None, *, now: datetime) -> float:
    """Return a heartbeat's age. One from before the clock was set back proves as little as none."""
    if beat_at is None or beat_at > horizon(now):
        return float("inf")
    return max(0.0, (now - beat_at).total_seconds())


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    try:
        seen_at = last_heartbeat()
    except DatabaseError as error:
        logger.error("The health check cannot read the database: %s", error)
        return _report(database="down", worker="unknown", seen_at=None)
    alive = seconds_since(seen_at, now=timezone.now()) <= LONGEST_SILENCE.total_seconds()
    return _report(database="ok", worker="ok" if alive else "down", seen_at=seen_at)


def _report(*, database: str, worker: str, seen_at: datetime | None) -> JsonResponse:
    healthy = database == worker == "ok"
    # It does not decide the status: every web server has the same one, and the pages work without it.
    certificate, expires_at = keys.state_of_hub(now=timezone.now())
    return JsonResponse(
        {
            "status": "ok" if healthy else "down",
            "database": database,
            "worker": worker,
            "worker_seen_at": seen_at,
            "certificate": certificate,
            "certificate_expires_at": expires_at,
        },
        status=200 if healthy else 503,
    )
