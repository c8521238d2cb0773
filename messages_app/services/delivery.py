"""Forwards accepted messages to their recipients' inboxes, first in, first out."""

import logging
from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal

import tsvd
from core.batches import batched
from core.bulk import among
from core.dispatch import send_on_commit
from core.logs import log_on_commit
from core.queues import Clock
from messages_app.checks.parties import Recipients
from messages_app.models import Delivery, Message
from messages_app.services import handovers
from participants.actors import Actor
from participants.models import Participant

logger = logging.getLogger(__name__)

_BATCH_SIZE = 1_000

# Sent within the transaction that puts a batch into the inbox of ``recipient``.
delivered = Signal()


def dispatch(recipient_eic: str) -> None:
    send_on_commit("messages_app.tasks.deliver", recipient_eic)


def deliver(recipient_eic: str, *, clock: Clock) -> None:
    """Empties the recipient's queue, oldest first, a batch to a transaction."""
    queue = Delivery.unscoped.filter(state=Delivery.State.QUEUED, recipient_eic=recipient_eic).order_by("pk")
    recipient = Participant.objects.filter(eic=recipient_eic).first()
    _release_held(Delivery.unscoped.filter(recipient_eic=recipient_eic))
    while recipient and queue.exists():
        with transaction.atomic():
            # A second worker waits here instead of skipping ahead, which keeps the order.
            route = handovers.lock_route(recipient)
            batch, now = list(queue.values_list("pk", flat=True)[:_BATCH_SIZE]), clock()
            ids = among(batch)
            Delivery.unscoped.filter(pk__in=ids).update(
                state=Delivery.State.DELIVERED,
                delivered_at=now,
                batch_number=last_batch_number(recipient_eic) + 1,
            )
            handovers.enqueue(handovers.billing_data_of(recipient).filter(pk__in=ids), route, now=now)
            log_on_commit(logger, "Message delivered", handovers.details_of(batch))
            delivered.send(Delivery, recipient=recipient)


def deliver_all(*, clock: Clock) -> None:
    """Delivers every queue, with what was held for a recipient that has registered since."""
    _release_held(Delivery.unscoped.all())
    for recipient_eic in _recipients(Delivery.unscoped.filter(state=Delivery.State.QUEUED)):
        deliver(recipient_eic, clock=clock)


def last_batch_number(recipient_eic: str) -> int:
    """Return the number of the recipient's last batch. Every later delivery will have a higher one."""
    numbered = Delivery.unscoped.filter(recipient_eic=recipient_eic, batch_number__gt=0)
    return numbered.order_by("-batch_number").values_list("batch_number", flat=True).first() or 0


def mark_opened(message_ids: Iterable[int], *, actor: Actor, now: datetime) -> None:
    """Notes the first time that the recipient looks at or downloads each message."""
    for batch in batched(message_ids):
        received = Message.unscoped.filter(Message.delivered_to(actor), pk__in=batch)
        Delivery.unscoped.filter(message__in=received, state__in=Delivery.UNOPENED).update(
            state=Delivery.State.OPENED, opened_at=now, opened_by=actor.user
        )


def _release_held(deliveries: QuerySet[Delivery]) -> None:
    """Queue the held deliveries whose recipient is now registered.

    All of a recipient's change in one statement, so that none can be overtaken.
    """
    held, registered = deliveries.filter(state=Delivery.State.HELD), Recipients()
    for eic in _recipients(held):
        if sides := [side.value for side in tsvd.Side if registered.takes_from(eic, side)]:
            held.filter(recipient_eic=eic, message__sender_side__in=sides).update(state=Delivery.State.QUEUED)


def _recipients(deliveries: QuerySet[Delivery]) -> set[str]:
    return set(deliveries.values_list("recipient_eic", flat=True).distinct())
