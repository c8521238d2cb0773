"""Says how far a month is checked, and has its messages from before the check existed checked on request."""

from dataclasses import dataclass
from datetime import datetime

from django.core.cache import cache
from django.db.models import Exists, OuterRef, QuerySet

import tsvd
from messages_app.models import Message
from messages_app.selectors import of_month
from participants.actors import Actor
from participants.models import Participant
from verification.checking import due, worker
from verification.models import ChangedPoint, CheckedMessage, RequestedMonth


@dataclass(frozen=True)
class Progress:
    # Findings may still come or go, in this month or another.
    is_owed: bool
    # The month has messages from before the check existed, and nobody has requested it.
    has_unchecked: bool


def progress(actor: Actor, month: tsvd.Period) -> Progress:
    changed = ChangedPoint.unscoped.filter(
        Exists(Message.visible_to(actor).filter(point_eic=OuterRef("point_eic")))
    )
    is_owed = _suppliers_owed(actor).exists() or (ChangedPoint.unscoped.exists() and changed.exists())
    return Progress(is_owed=is_owed, has_unchecked=bool(_not_requested(actor, month)))


def skipped(actor: Actor, month: tsvd.Period) -> list[Message]:
    """Return the month's invoices that could not be judged: illegible, not in euros, or with an error."""
    ids = CheckedMessage.unscoped.filter(is_skipped=True).values("pk")
    in_month = of_month(Message.visible_to(actor), month)
    return list(in_month.filter(pk__in=ids).order_by("pk")) if ids.exists() else []


def request_month(actor: Actor, month: tsvd.Period, *, now: datetime) -> None:
    """Ask a worker to check the actor's messages of the month that came before the check existed."""
    suppliers = Participant.objects.filter(pk__in=_request(actor, month))
    for eic in suppliers.values_list("eic", flat=True):
        worker.queue_of(eic).wake(now=now)


def check_month(actor: Actor, month: tsvd.Period, *, now: datetime) -> None:
    """Do in this process all that is owed for the actor, and for the month's messages of any age."""
    _request(actor, month)
    while due.add_changed():
        pass
    for supplier in _suppliers_owed(actor):
        worker.catch_up(supplier, now=now)


def _suppliers_owed(actor: Actor) -> QuerySet[Participant]:
    if actor.side is tsvd.Side.SUPPLIER:
        return due.suppliers_owed().filter(pk=actor.participant.pk)
    return due.suppliers_owed(operator=actor.participant)


def _request(actor: Actor, month: tsvd.Period) -> set[int]:
    """Store the requests, and return their suppliers' ids."""
    pairs = _not_requested(actor, month)
    RequestedMonth.unscoped.bulk_create(
        (
            RequestedMonth(supplier_id=supplier, operator_id=operator, month=month.start_date)
            for supplier, operator in sorted(pairs)
        ),
        ignore_conflicts=True,
    )
    return {supplier for supplier, _operator in pairs}


def _not_requested(actor: Actor, month: tsvd.Period) -> set[tuple[int, int]]:
    """Return each supplier's and operator's id that have old messages of the month, and no request."""
    # No message ever joins the old ones, so the month is searched for them only once.
    key = f"unnumbered:{actor.participant.eic}:{actor.side}:{month.start_date}"
    pairs = cache.get_or_set(key, lambda: _with_old_messages(actor, month), timeout=None)
    if not pairs:
        return set()
    requested = RequestedMonth.unscoped.filter(
        month=month.start_date, supplier__in={each for each, _ in pairs}
    )
    return set(pairs) - set(requested.values_list("supplier", "operator"))


def _with_old_messages(actor: Actor, month: tsvd.Period) -> list[tuple[int, int]]:
    old = due.unnumbered(month) & Message.visible_to(actor)
    suppliers = dict(Participant.objects.filter(is_supplier=True).values_list("eic", "pk"))
    found = old.values_list("recipient_eic", "sender").distinct()
    return [(suppliers[eic], operator) for eic, operator in found if eic in suppliers]
