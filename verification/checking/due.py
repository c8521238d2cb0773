"""Turns deliveries, changes and requests into the list of OOM that are due to be looked at."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

import tsvd
from consumers.models import MeteringPoint
from core import bulk
from core.batches import BATCH_SIZE, batched
from core.dispatch import send_on_commit
from messages_app.models import Delivery, Message
from messages_app.selectors import of_month
from messages_app.services.delivery import last_batch_number
from participants.models import Participant
from tariffs.models import Terms
from verification.models import ChangedPoint, Cursor, DuePoint, PricePattern, RequestedMonth

CODES = frozenset(
    code
    for content in (tsvd.Content.INVOICE, tsvd.Content.READINGS, tsvd.Content.INTERVALS)
    for code in tsvd.relayed_codes(content=content)
)
# A batch has up to 1,000 messages.
_BATCHES_AT_ONCE = 10
_POINTS_AT_ONCE = 1_000


def on_points_changed(point_ids: Collection[int], **_signal: Any) -> None:
    points = MeteringPoint.unscoped.filter(pk__in=bulk.among(point_ids))
    _note_changed(points.values_list("eic", flat=True))


def on_prices_changed(operator: Participant, names: Collection[str], **_signal: Any) -> None:
    terms = Terms.unscoped.filter(point__operator=operator, tariff__in=bulk.among(names))
    _note_changed(terms.values_list("point__eic", flat=True).distinct())


def _note_changed(eics: Iterable[str]) -> None:
    """Only note the OOM. Their messages are looked up after the commit, since more may come until then."""
    if rows := [(eic,) for eic in eics]:
        bulk.insert(ChangedPoint, ["point_eic"], rows)
        send_on_commit("verification.tasks.sweep_checks", expires=60)


def add_changed() -> bool:
    """Make some changed OOM due for every supplier with messages about them. Return False if none waited."""
    if not ChangedPoint.unscoped.exists():
        return False
    with transaction.atomic():
        waiting = ChangedPoint.unscoped.select_for_update().order_by("pk")
        changed = dict(waiting.values_list("pk", "point_eic")[:_POINTS_AT_ONCE])
        messages = Message.unscoped.filter(point_eic__in=bulk.among(set(changed.values())))
        found = list(messages.values_list("recipient_eic", "sender", "point_eic").distinct())
        suppliers = dict(Participant.objects.filter(is_supplier=True).values_list("eic", "pk"))
        add((suppliers[eic], operator, point, date.min) for eic, operator, point in found if eic in suppliers)
        ChangedPoint.unscoped.filter(pk__in=bulk.among(changed)).delete()
    return True


def add_delivered(supplier: Participant) -> bool:
    """Make the OOM of the supplier's next deliveries due. Return whether more deliveries wait."""
    cursor, last = cursor_of(supplier), last_batch_number(supplier.eic)
    since, until = cursor.last_batch_number, min(last, cursor.last_batch_number + _BATCHES_AT_ONCE)
    if until <= since:
        return False
    delivered = _numbered().filter(recipient_eic=supplier.eic, batch_number__range=(since + 1, until))
    columns = (f"message__{name}" for name in ("transaction", "sender", "point_eic", "start_date"))
    rows = delivered.values_list(*columns)
    points = earliest(((operator, point), day) for code, operator, point, day in rows if code in CODES)
    with transaction.atomic():
        if Cursor.unscoped.filter(pk=cursor.pk, last_batch_number=since).update(last_batch_number=until):
            add((supplier.pk, *key, day) for key, day in points.items())
    return until < last


def add_requested(supplier: Participant) -> bool:
    """Make some OOM of a requested month due. Return False if no request waited."""
    request = _open_requests().filter(supplier=supplier).first()
    if request is None:
        return False
    messages = unnumbered(tsvd.Period.month_of(request.month)).filter(
        recipient_eic=supplier.eic, sender=request.operator_id, pk__gt=request.last_message_id or 0
    )
    found = dict(messages.order_by("pk").values_list("pk", "point_eic")[:BATCH_SIZE])
    with transaction.atomic():
        unchanged = RequestedMonth.unscoped.filter(pk=request.pk, last_message_id=request.last_message_id)
        if unchanged.update(last_message_id=max(found) if len(found) == BATCH_SIZE else None):
            add((supplier.pk, request.operator_id, point, date.min) for point in set(found.values()))
    return True


def earliest(days: Iterable[tuple[tuple[int, str], date]]) -> dict[tuple[int, str], date]:
    """Return the earliest of each OOM's days."""
    return dict(sorted(days, reverse=True))


def add(points: Iterable[tuple[int, int, str, date]]) -> None:
    """Make these OOM due, each given as the columns of a ``DuePoint``."""
    for batch in batched(points):
        bulk.insert(DuePoint, ("supplier_id", "operator_id", "point_eic", "since"), batch)


def cursor_of(supplier: Participant) -> Cursor:
    return Cursor.unscoped.get_or_create(supplier=supplier)[0]


def unnumbered(month: tsvd.Period) -> QuerySet[Message]:
    """Return the month's messages that were delivered before the check existed."""
    return of_month(Message.unscoped.all(), month).filter(
        transaction__in=sorted(CODES),
        delivery__state__in=Delivery.IN_INBOX,
        delivery__batch_number=0,
    )


def suppliers_owed(*, operator: Participant | None = None) -> QuerySet[Participant]:
    """Return the suppliers for whom there is work to do, perhaps only that on one operator's messages."""
    own = Q(supplier=OuterRef("pk"), **({"operator": operator} if operator else {}))
    new = _numbered().filter(recipient_eic=OuterRef("eic"), batch_number__gt=OuterRef("known_batch"))
    known = Cursor.unscoped.filter(supplier=OuterRef("pk")).values("last_batch_number")
    return (
        Participant.objects.filter(is_supplier=True)
        .alias(known_batch=Coalesce(known, 0, output_field=Cursor._meta.get_field("last_batch_number")))
        .filter(
            Exists(DuePoint.unscoped.filter(own))
            | Exists(new.filter(message__sender=operator) if operator else new)
            | Exists(_open_requests().filter(own))
            | Exists(PricePattern.unscoped.filter(own, is_changed=True))
        )
    )


def _numbered() -> QuerySet[Delivery]:
    """Name the condition of the index of batches, so that the database may use it."""
    return Delivery.unscoped.filter(batch_number__gt=0)


def _open_requests() -> QuerySet[RequestedMonth]:
    return RequestedMonth.unscoped.filter(last_message_id__isnull=False).order_by("pk")
