"""The home page's count of last month's incomplete OOM. A large one takes seconds, so a worker makes it."""

from datetime import datetime, timedelta

from django.core.cache import cache
from django.utils import timezone

from consumers.models import Supply
from core.clocks import horizon
from core.dispatch import send_on_commit
from core.queries import MoreThan, capped_count
from participants.actors import Actor
from reports.deadlines import Deadline
from reports.months import month_before
from reports.selectors.completeness import last_months_gaps
from tsvd import Period

# A small count is cheap, and must follow the clerk's work at once.
_MOST_SUPPLIES_COUNTED_AT_ONCE = 2_000
_FRESH_FOR = timedelta(minutes=10)
_KEPT_SECONDS = 3_600
# The page asks every half minute. A task that was lost is sent again after this time.
_PATIENCE_SECONDS = 120


def last_months(actor: Actor, *, now: datetime) -> tuple[int | None, Deadline]:
    """Return the count of last month's incomplete OOM, and the deadline for their data.

    A large count is None until a worker has made the first one.
    """
    today = timezone.localdate(now)
    month = month_before(today)
    count, counted_at = cache.get(_key(actor, month), (None, None))
    if counted_at is None and not _is_large(actor):
        return last_months_gaps(actor, today=today)
    if _is_due(counted_at, now) and cache.add(f"{_key(actor, month)}:asked", True, _PATIENCE_SECONDS):
        asker = (actor.user.pk, actor.participant.pk, actor.role.value)
        send_on_commit("reports.tasks.count_gaps", *asker, queue="jobs")
    return count, Deadline.of(month, actor=actor, today=today)


def remember(actor: Actor, *, now: datetime) -> None:
    """Count a large actor's incomplete OOM and cache the result, unless the cached one is fresh.

    Tasks pile up behind a long upload, and only the first of them has to count.
    """
    today = timezone.localdate(now)
    key = _key(actor, month_before(today))
    count, counted_at = cache.get(key, (None, None))
    if _is_due(counted_at, now) and _is_large(actor):
        count, _deadline = last_months_gaps(actor, today=today)
        cache.set(key, (count, now), _KEPT_SECONDS)


def _is_due(counted_at: datetime | None, now: datetime) -> bool:
    return counted_at is None or not now - _FRESH_FOR < counted_at <= horizon(now)


def _is_large(actor: Actor) -> bool:
    return isinstance(capped_count(Supply.visible_to(actor), _MOST_SUPPLIES_COUNTED_AT_ONCE), MoreThan)


def _key(actor: Actor, month: Period) -> str:
    return f"gap-count:{actor.key}:{month.start_date}"
