"""Passes messages from the inbox on to a supplier's system, first in, first out."""

import hashlib
import logging
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import datetime
from functools import partial
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from django.db import transaction
from django.db.models import Count, Min, QuerySet

import tsvd
from core import bulk
from core.batches import batched
from core.logs import log_on_commit
from core.queues import Clock
from messages_app.models import Attempt, Delivery, Handover, Message, Route, Way
from messages_app.services.lanes import Queue, named_errors
from messages_app.transports import RefusedError, RetryLaterError, SendingError, transport_for
from participants import audit
from participants.actors import Actor
from participants.models import Participant

logger = logging.getLogger(__name__)

_EVENTS: Mapping[str, str] = {
    Attempt.Outcome.HANDED_OVER: "Message handed over",
    Attempt.Outcome.OFFERED: "Message offered",
    Attempt.Outcome.FAILED: "Handover failed",
    Attempt.Outcome.PARKED: "Message parked",
    Attempt.Outcome.RESENT: "Message queued again",
}

PARKED_BY_OKTE = tsvd.Cause(
    "parked-by-okte",
    "999",
    en="OKTE set the message aside, so that the following ones can go.",
    sk="OKTE správu odložilo, aby mohli odísť nasledujúce.",
)


def queue_of(supplier: Participant) -> Queue:
    return Queue("messages_app.tasks.hand_over", supplier.eic, makes_calls=True)


def way_of(supplier: Participant) -> Way:
    return Way(Route.unscoped.filter(supplier=supplier).values_list("way", flat=True).first() or Way.PORTAL)


def lock_route(supplier: Participant) -> Route:
    return Route.unscoped.select_for_update().get_or_create(supplier=supplier)[0]


def waiting(supplier: Participant) -> QuerySet[Handover]:
    return Handover.unscoped.filter(supplier=supplier, is_parked=False).order_by("pk")


def billing_data_of(supplier: Participant) -> QuerySet[Message]:
    """Return the billing data in the supplier's inbox. Master data stay in the portal, whoever sends them."""
    return Message.unscoped.filter(
        recipient_eic=supplier.eic,
        transaction__in=tsvd.relayed_codes(sent_by=tsvd.Side.OPERATOR),
        delivery__state__in=Delivery.IN_INBOX,
    )


def backlog_of(supplier: Participant) -> QuerySet[Message]:
    """Return the supplier's messages that nobody has opened, and that no system has or is about to get."""
    return billing_data_of(supplier).filter(delivery__state=Delivery.State.DELIVERED, handover=None)


def held_by_recipient() -> list[Any]:
    """Return how many messages wait for each recipient that is not registered, and since when."""
    held = (
        Delivery.unscoped.filter(state=Delivery.State.HELD).values("recipient_eic").order_by("recipient_eic")
    )
    return list(held.annotate(depth=Count("pk"), oldest_at=Min("message__accepted_at")))


def enqueue(messages: QuerySet[Message], route: Route, *, now: datetime) -> None:
    """Queue the messages for the supplier's system, unless it uses the portal alone.

    The caller must hold the route's lock.
    """
    if route.way == Way.PORTAL:
        return
    new = messages.filter(handover=None).order_by("pk").values_list("pk", flat=True)
    bulk.insert(Handover, ("message_id", "supplier_id", "queued_at"), [(pk, route.pk, now) for pk in new])
    if transport_for(route.way):
        queue_of(route.supplier).wake(now=now)


@transaction.atomic
def switch(supplier: Participant, way: Way, *, with_backlog: bool, now: datetime) -> None:
    """Change the way by which the supplier gets its messages.

    What waits or is parked goes by the new way. With the portal alone, it waits for a later one.
    """
    route = lock_route(supplier)
    if way != route.way:
        queued = Handover.unscoped.filter(supplier=supplier)
        queued.update(is_parked=False, reserved_until=None, stored_reason=None)
    route.way = way
    route.save()
    audit.record_change(audit.Action.GATEWAY, [supplier.pk], f"channel of {supplier.eic} set to {way}")
    if with_backlog:
        enqueue(backlog_of(supplier), route, now=now)
    queue_of(supplier).retry_now(now=now)


@transaction.atomic
def resend(supplier: Participant, messages: QuerySet[Message], *, actor: Actor, now: datetime) -> int:
    """Queue the messages for the supplier's system again, and return their number.

    Whether parked or long handed over, they take their old place in the order.
    """
    route = lock_route(supplier)
    if route.way == Way.PORTAL:
        return 0
    numbers = dict((billing_data_of(supplier) & messages).values_list("pk", "document_number"))
    for ids in batched(numbers):
        Handover.unscoped.filter(pk__in=ids).delete()
        enqueue(Message.unscoped.filter(pk__in=ids), route, now=now)
    note(numbers, Attempt.Outcome.RESENT, way=route.way, now=now)
    audit.record(audit.Action.GATEWAY, actor, (f"resend {number}" for number in numbers.values()))
    queue_of(supplier).retry_now(now=now)
    return len(numbers)


@transaction.atomic
def park(supplier: Participant, message_id: int, *, actor: Actor, now: datetime) -> None:
    """Set aside a waiting message that the partner keeps failing on without ever refusing it."""
    route = lock_route(supplier)
    if handover := waiting(supplier).filter(pk=message_id).first():
        _park(handover, RefusedError(PARKED_BY_OKTE), way=route.way, now=now)
        audit.record(audit.Action.GATEWAY, actor, [f"park {handover.message.document_number}"])
        queue_of(supplier).retry_now(now=now)


def hand_over(supplier_eic: str, *, clock: Clock) -> None:
    supplier = Participant.objects.get(eic=supplier_eic)
    queue_of(supplier).work(partial(_send_next, supplier, clock), clock=clock)


def wake_all(*, now: datetime) -> None:
    for route in Route.unscoped.select_related("supplier"):
        if transport_for(route.way) and waiting(route.supplier).exists():
            queue_of(route.supplier).wake(now=now)


def _send_next(supplier: Participant, clock: Clock) -> bool:
    way = way_of(supplier)
    transport = transport_for(way)
    handover = waiting(supplier).filter(supplier__is_active=True).select_related("message__body").first()
    if transport is None or handover is None:
        return False
    sending_id = uuid5(NAMESPACE_URL, f"{handover.message.document_number} {handover.queued_at.timestamp()}")
    try:
        with named_errors():
            transport(handover.message, supplier=supplier, sending_id=sending_id)
    except RetryLaterError as error:
        note([handover.pk], Attempt.Outcome.FAILED, way=way, now=clock(), error=error)
        raise
    except RefusedError as error:
        _park(handover, error, way=way, now=clock())
    else:
        finish([handover.pk], way=way, now=clock(), sent=[handover.message])
    return True


@transaction.atomic
def _park(handover: Handover, error: SendingError, *, way: str, now: datetime) -> None:
    Handover.unscoped.filter(pk=handover.pk).update(is_parked=True, stored_reason=error.stored)
    note([handover.pk], Attempt.Outcome.PARKED, way=way, now=now, error=error)


@transaction.atomic
def finish(message_ids: Collection[int], *, way: str, now: datetime, sent: Iterable[Message] = ()) -> None:
    Handover.unscoped.filter(pk__in=message_ids).delete()
    unopened = Delivery.unscoped.filter(pk__in=message_ids, state=Delivery.State.DELIVERED)
    unopened.update(state=Delivery.State.FORWARDED)
    note(message_ids, Attempt.Outcome.HANDED_OVER, way=way, now=now, sent=sent)


def details_of(message_ids: Iterable[int], **more: str) -> Iterator[dict[str, str]]:
    """Yield each message's details for the log. The query runs only if a line is asked for."""
    messages = Message.unscoped.filter(pk__in=bulk.among(message_ids)).order_by("pk")
    for number, recipient in messages.values_list("document_number", "recipient_eic"):
        yield {"document_number": number, "recipient": recipient, **more}


def note(
    message_ids: Iterable[int],
    outcome: str,
    *,
    way: str,
    now: datetime,
    error: SendingError | None = None,
    sent: Iterable[Message] = (),
) -> None:
    """Record a step of the handover in each message's timeline and in the log.

    ``sent`` are the very objects whose XML goes out, so that the checksums are of those bytes.
    """
    checksums = {message.pk: hashlib.sha256(message.body.xml).hexdigest() for message in sent}
    ids, step = list(message_ids), (now, way, outcome, error and error.stored)
    names = ("message_id", "sha256", "attempted_at", "way", "outcome", "stored_reason")
    bulk.insert(Attempt, names, [(pk, checksums.get(pk, ""), *step) for pk in ids])
    details = {"way": way} | ({"reason": error.stored["en"]} if error else {})
    log_on_commit(logger, _EVENTS[outcome], details_of(ids, **details))
