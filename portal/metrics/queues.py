"""Measures each queue's depth and age. Each query reads only the waiting rows, through the queue's index."""

from collections import Counter
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Count, Min, QuerySet

from complaints.models import Notice
from gateway.models import Endpoint, Receipt
from messages_app.models import Delivery, Handover, Lane, Route, Way
from spreadsheets.models import Export, Job

# The first part of a lane's name.
_LANES = {
    "process_receipts": "receipts",
    "hand_over": "handovers",
    "send_answers": "aperaks",
    "fetch_mail": "mailbox",
    "send_notices": "notices",
    "check_invoices": "checks",
}


class Backlog(NamedTuple):
    depth: int
    oldest_at: datetime | None


def backlogs() -> dict[str, Backlog]:
    # An operator without an endpoint never takes its APERAKs, so those are no queue.
    answered = list(Endpoint.unscoped.filter(purpose=Endpoint.Purpose.STATUS).values_list("participant"))
    answers = Receipt.unscoped.filter(
        answer=Receipt.Answer.WAITING, participant__in=[pk for (pk,) in answered]
    )
    return {
        "receipts": _backlog(Receipt.unscoped.filter(state=Receipt.State.WAITING), "received_at"),
        "deliveries": _backlog(Delivery.unscoped.filter(state=Delivery.State.QUEUED), "message__accepted_at"),
        "held": _backlog(Delivery.unscoped.filter(state=Delivery.State.HELD), "message__accepted_at"),
        **_handovers(),
        "aperaks": _backlog(answers, "processed_at"),
        "notices": _backlog(Notice.unscoped.filter(mail=Notice.Mail.WAITING), "event__happened_at"),
        "upload_checks": _backlog(Job.unscoped.filter(state=Job.State.CHECKING), "created_at"),
        # The time of the confirmation is not kept.
        "upload_writes": Backlog(Job.unscoped.filter(state=Job.State.APPLYING).count(), None),
        "exports": _backlog(Export.unscoped.filter(state=Export.State.WORKING), "created_at"),
    }


def failing() -> dict[str, int]:
    """Return how many queues of each kind are backing off after a failure."""
    names = Lane.unscoped.filter(failures__gt=0).values_list("name", flat=True)
    counts = Counter(name.partition(":")[0] for name in names)
    return {label: counts[task] for task, label in _LANES.items()}


def _backlog(rows: QuerySet[Any], since: str) -> Backlog:
    # In one query: asked for the lowest id alone, PostgreSQL may walk the whole table in the order of ids.
    found = rows.aggregate(depth=Count("*"), first=Min("pk"))
    first = rows.model.unscoped.filter(pk=found["first"] or 0)
    return Backlog(found["depth"], first.values_list(since, flat=True).first())


def _handovers() -> dict[str, Backlog]:
    """Return the backlog of handovers by each supplier's current way, with parked ones apart.

    The table holds only what is still to be handed over.
    """
    ways = dict(Route.unscoped.values_list("supplier", "way"))
    found = dict.fromkeys([*Way.values, "parked"], Backlog(0, None))
    groups = Handover.unscoped.values_list("supplier", "is_parked").annotate(Count("pk"), Min("queued_at"))
    for supplier, is_parked, depth, oldest_at in groups:
        name = "parked" if is_parked else ways.get(supplier, Way.PORTAL.value)
        found[name] = Backlog(found[name].depth + depth, min(oldest_at, found[name].oldest_at or oldest_at))
    return found
