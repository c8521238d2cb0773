"""Sends each APERAK to its sender's ``StatusResponse`` endpoint, in order."""

import time
from contextlib import closing
from datetime import datetime
from functools import partial
from http.client import HTTPSConnection
from uuid import NAMESPACE_URL, uuid5

from django.db import transaction
from django.db.models import QuerySet

from core.queues import Clock
from gateway.contracts import SEND_STATUS, STATUS
from gateway.models import Endpoint, Receipt
from gateway.soap import client
from gateway.soap.contracts import document
from messages_app.services.handovers import PARKED_BY_OKTE
from messages_app.services.lanes import Queue
from messages_app.transports import RefusedError, RetryLaterError
from participants import audit
from participants.actors import Actor
from participants.models import Participant

_ANSWERS_A_STEP, _STEP_SECONDS = 100, 1


def queue_of(operator: Participant) -> Queue:
    return Queue("gateway.tasks.send_answers", operator.eic, makes_calls=True)


def _waiting(operator: Participant) -> QuerySet[Receipt]:
    return Receipt.unscoped.filter(participant=operator, answer=Receipt.Answer.WAITING).order_by("pk")


def _endpoints() -> QuerySet[Endpoint]:
    return Endpoint.unscoped.filter(purpose=Endpoint.Purpose.STATUS)


def wake(operator: Participant, *, now: datetime) -> None:
    """Start sending the operator's waiting APERAKs, if it has an endpoint for them.

    Without one they keep waiting, and can be read in the portal all the same.
    """
    if _endpoints().filter(participant=operator).exists() and _waiting(operator).exists():
        queue_of(operator).wake(now=now)


def wake_all(*, now: datetime) -> None:
    for endpoint in _endpoints().select_related("participant"):
        wake(endpoint.participant, now=now)


def send(operator_eic: str, *, clock: Clock) -> None:
    operator = Participant.objects.get(eic=operator_eic)
    queue_of(operator).work(partial(_send_next, operator, clock), clock=clock)


def _send_next(operator: Participant, clock: Clock) -> bool:
    """Send the next APERAKs over one connection, and return whether any were waiting.

    It stops after a second, as what was read of the queue may be out of date by then.
    """
    endpoint = _endpoints().filter(participant=operator).first()
    receipts = list(_waiting(operator).only("checksum", "answered_at", "aperak")[:_ANSWERS_A_STEP])
    if endpoint is None or not receipts:
        return False
    ends_at, sent, receipt = time.monotonic() + _STEP_SECONDS, [], receipts[0]
    try:
        with closing(client.connection_to(endpoint)) as connection:
            for receipt in receipts:
                if _is_taken(receipt, endpoint, connection, clock):
                    sent.append(receipt.pk)
                if time.monotonic() > ends_at:
                    break
    except RetryLaterError as error:
        Receipt.unscoped.filter(pk=receipt.pk).update(stored_reason=error.stored)
        if receipt is not receipts[0]:
            queue_of(operator).forget_failures()
        raise
    finally:
        # If the worker dies first, they are all sent again, each under its MessageID.
        taken = Receipt.unscoped.filter(pk__in=sent)
        taken.update(answer=Receipt.Answer.SENT, answered_at=clock(), stored_reason=None)
    return True


def _is_taken(receipt: Receipt, endpoint: Endpoint, connection: HTTPSConnection, clock: Clock) -> bool:
    content = STATUS.wrap(SEND_STATUS.request, document(bytes(receipt.aperak)))
    message_id = uuid5(NAMESPACE_URL, f"{receipt.checksum} {receipt.answered_at}")
    try:
        client.call(
            endpoint, content, action=STATUS.action(SEND_STATUS), message_id=message_id, over=connection
        )
    except RefusedError as error:
        row = Receipt.unscoped.filter(pk=receipt.pk)
        row.update(answer=Receipt.Answer.PARKED, answered_at=clock(), stored_reason=error.stored)
        return False
    return True


@transaction.atomic
def resend(operator: Participant, receipts: QuerySet[Receipt], *, actor: Actor, now: datetime) -> int:
    chosen = receipts.filter(participant=operator).exclude(answer=Receipt.Answer.NONE)
    audit.record(
        audit.Action.GATEWAY, actor, (f"resend APERAK {pk}" for pk in chosen.values_list("pk", flat=True))
    )
    count = chosen.update(answer=Receipt.Answer.WAITING, stored_reason=None)
    queue_of(operator).retry_now(now=now)
    return count


@transaction.atomic
def park(operator: Participant, receipt_id: int, *, actor: Actor, now: datetime) -> None:
    """Set aside a waiting APERAK that the endpoint keeps failing on without ever refusing it."""
    reason = RefusedError(PARKED_BY_OKTE).stored
    if _waiting(operator).filter(pk=receipt_id).update(answer=Receipt.Answer.PARKED, stored_reason=reason):
        audit.record(audit.Action.GATEWAY, actor, [f"park APERAK {receipt_id}"])
        queue_of(operator).retry_now(now=now)
