"""Counts receipts by their result: a tally up to some id, and a fresh count of the few after it."""

from collections import Counter
from datetime import datetime, timedelta

from django.db.models import Count, Max, Min, Q, QuerySet

from gateway.models import Receipt
from messages_app.models import Channel
from portal.metrics import tallies

# The most rows that one count reads. It is twenty minutes of the whole country's peak.
MOST_ROWS = 200_000
# Ids are given before the commit, so a lower one can still appear for a moment.
_SETTLED_AFTER = timedelta(minutes=2)
_TALLY = "receipts"


def totals() -> dict[tuple[str, str], int]:
    """Return the counts of receipts by channel and result.

    Zeros are included, or Prometheus would miss the first refusal.
    """
    tally = tallies.read(_TALLY)
    counts = Counter(tally.get("counts", {})) + _counted(_after(tally.get("last_id", 0)))
    return {
        (channel, state): counts[f"{channel} {state}"]
        for channel in (Channel.SOAP.value, Channel.MAIL.value)
        for state in Receipt.State.values
        if state != Receipt.State.WAITING
    }


def add_settled(*, now: datetime) -> None:
    """Add receipts to the tally, up to the first one that is too new or has no result yet."""
    with tallies.changing(_TALLY) as tally:
        rows = _after(tally.get("last_id", 0))
        is_unsettled = Q(state=Receipt.State.WAITING) | Q(received_at__gt=now - _SETTLED_AFTER)
        if unsettled := rows.aggregate(first=Min("pk", filter=is_unsettled))["first"]:
            rows = rows.filter(pk__lt=unsettled)
        if last_id := rows.aggregate(last=Max("pk"))["last"]:
            counts = Counter(tally.get("counts", {})) + _counted(rows.filter(pk__lte=last_id))
            tally.update(last_id=last_id, counts=counts)


def _after(last_id: int) -> QuerySet[Receipt]:
    first = Receipt.unscoped.filter(pk__gt=last_id).order_by("pk").values_list("pk", flat=True).first()
    if first is None:
        return Receipt.unscoped.none()
    return Receipt.unscoped.filter(pk__gte=first, pk__lt=first + MOST_ROWS)


def _counted(rows: QuerySet[Receipt]) -> Counter[str]:
    groups = rows.values_list("channel", "state").annotate(count=Count("*"))
    return Counter({f"{channel} {state}": count for channel, state, count in groups})
