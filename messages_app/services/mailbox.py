"""The mailbox from which a supplier's system pulls its messages."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from core.clocks import horizon
from messages_app.models import Attempt, Batch, Handover, Message, Way
from messages_app.services import handovers
from participants import audit
from participants.actors import Actor
from tsvd import Cause, InvalidInputError

TIME_TO_ACKNOWLEDGE = timedelta(minutes=10)
# In bytes of XML, which decide the cost of packing. The first message goes whatever its size.
_LARGEST_BATCH = 20 * 1024 * 1024
# Longer than any request's timestamp is accepted.
_EMPTY_BATCHES_KEPT = timedelta(days=2)

CLOSED = Cause(
    "mailbox-closed",
    "999",
    en="Your messages do not go to the mailbox. Ask OKTE to switch your channel to it.",
    sk="Vaše správy sa do schránky neukladajú. Požiadajte OKTE o prepnutie spôsobu komunikácie.",
)
LAPSED = Cause(
    "batch-lapsed",
    "999",
    en="The batch was not acknowledged in time, so its messages are in the mailbox. Use a new MessageID.",
    sk="Balík nebol včas potvrdený a jeho správy sú späť v schránke. Použite nové MessageID.",
)
UNKNOWN_BATCH = Cause(
    "batch-unknown", "100", en="You have pulled no batch {batch}.", sk="Balík {batch} ste nestiahli."
)


@transaction.atomic
def pull(
    *, actor: Actor, request_id: str, count: int | None, awaits_acknowledgement: bool, now: datetime
) -> list[Message]:
    """Take the oldest messages from the supplier's mailbox, and return them with their bodies.

    A ``request_id`` that was seen gets what it got before.
    """
    route = handovers.lock_route(actor.participant)
    batch = Batch.unscoped.filter(supplier=actor.participant, request_id=request_id).first()
    if batch is None:
        if route.way != Way.PULL:
            raise InvalidInputError(CLOSED.error())
        ids = _next_ids(actor, min(count or settings.ISFU_PULL_COUNT, settings.ISFU_PULL_COUNT), now=now)
        batch = Batch(supplier=actor.participant, request_id=request_id, message_ids=ids, pulled_at=now)
        messages = _with_bodies(ids)
        if awaits_acknowledgement and ids:
            batch.due_at = now + TIME_TO_ACKNOWLEDGE
            Handover.unscoped.filter(pk__in=ids).update(reserved_until=batch.due_at)
            handovers.note(ids, Attempt.Outcome.OFFERED, way=Way.PULL, now=now, sent=messages)
        else:
            handovers.finish(ids, way=Way.PULL, now=now, sent=messages)
        batch.save()
    elif batch.due_at and batch.due_at <= now:
        raise InvalidInputError(LAPSED.error())
    else:
        messages = _with_bodies(batch.message_ids)
    audit.record(audit.Action.DOWNLOAD, actor, (message.document_number for message in messages))
    return messages


def _with_bodies(ids: list[int]) -> list[Message]:
    return list(Message.unscoped.filter(pk__in=ids).select_related("body").order_by("pk"))


def _next_ids(actor: Actor, count: int, *, now: datetime) -> list[int]:
    latest = horizon(now, TIME_TO_ACKNOWLEDGE)
    unreserved = Q(reserved_until=None) | Q(reserved_until__lte=now)
    # Reservations that end too late are found on the way, which spares each pull a search of the backlog.
    oldest = handovers.waiting(actor.participant).filter(unreserved | Q(reserved_until__gt=latest))
    ids: list[int] = []
    total = 0
    for pk, size, reserved_until in oldest.values_list("pk", "message__body__size", "reserved_until")[:count]:
        if reserved_until and reserved_until > latest:
            _shorten_reservations(actor, now=now)
            return _next_ids(actor, count, now=now)
        total += size
        if ids and total > _LARGEST_BATCH:
            break
        ids.append(pk)
    return ids


def _shorten_reservations(actor: Actor, *, now: datetime) -> None:
    """Give the batches that were pulled before the clock was set back the usual time from now."""
    latest, due_at = horizon(now, TIME_TO_ACKNOWLEDGE), now + TIME_TO_ACKNOWLEDGE
    handovers.waiting(actor.participant).filter(reserved_until__gt=latest).update(reserved_until=due_at)
    Batch.unscoped.filter(supplier=actor.participant, due_at__gt=latest).update(due_at=due_at)


@transaction.atomic
def acknowledge(*, actor: Actor, request_id: str, now: datetime) -> None:
    """Mark the messages of a pulled batch as handed over.

    It counts even when late, since the supplier does have the messages. A repeat changes nothing.
    """
    handovers.lock_route(actor.participant)
    batch = Batch.unscoped.filter(supplier=actor.participant, request_id=request_id).first()
    if batch is None:
        raise InvalidInputError(UNKNOWN_BATCH.error(batch=request_id))
    if batch.due_at:
        # One that OKTE has queued again since has no reservation, and is meant to be pulled again.
        open_ones = Handover.unscoped.filter(pk__in=batch.message_ids).exclude(reserved_until=None)
        handovers.finish(list(open_ones.values_list("pk", flat=True)), way=Way.PULL, now=now)
        batch.due_at = None
        batch.save(update_fields=["due_at"])


def forget_empty_pulls(*, now: datetime) -> None:
    Batch.unscoped.filter(message_ids=[], pulled_at__lt=now - _EMPTY_BATCHES_KEPT).delete()
