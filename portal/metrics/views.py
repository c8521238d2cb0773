"""What Prometheus scrapes. Without ``ISFU_METRICS_TOKEN`` there is no such page."""

import hmac
import logging

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest

from portal.metrics.collector import Collector

logger = logging.getLogger(__name__)

_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.ISFU_METRICS_TOKEN:
        raise Http404
    expected = f"Bearer {settings.ISFU_METRICS_TOKEN}"
    if not hmac.compare_digest(request.headers.get("Authorization", "").encode(), expected.encode()):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    try:
        return HttpResponse(generate_latest(Collector(now=timezone.now())), content_type=_CONTENT_TYPE)
    except DatabaseError:
        logger.exception("The metrics cannot be read from the database")
        return HttpResponse(status=503)
