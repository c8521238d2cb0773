"""Marks a supplier's invoices as approved or booked."""

from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

import tsvd
from core import bulk
from core.batches import batched
from messages_app.models import InvoiceMark, Message
from participants import audit
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right

# A request marks this many in a few seconds.
MOST_AT_ONCE = 200_000

_INVOICES = tsvd.codes_where(lambda kind: kind.content is tsvd.Content.INVOICE)


def to_mark(messages: QuerySet[Message], state: InvoiceMark.State | None) -> QuerySet[Message]:
    """Narrow received messages to the invoices and amendments whose mark this would change.

    None takes a mark away. Approving leaves alone what is booked already.
    """
    invoices = messages.filter(transaction__in=_INVOICES)
    if state is InvoiceMark.State.BOOKED:
        return invoices.exclude(mark__state=state)
    return invoices.filter(mark__isnull=state is not None)


@transaction.atomic
def mark(messages: QuerySet[Message], state: InvoiceMark.State | None, *, actor: Actor, now: datetime) -> int:
    """Give the actor's invoices among the messages this mark, and return how many changed."""
    if not actor.can(Right.CHECK_INVOICES):
        raise PermissionDenied
    # Two clerks would otherwise both insert a mark for one invoice.
    Participant.objects.select_for_update(no_key=True).get(pk=actor.participant.pk)
    own = to_mark(messages.filter(Message.delivered_to(actor)), state)
    changed = list(own.order_by().values_list("pk", "document_number"))
    for batch in batched(changed, 10_000):
        InvoiceMark.visible_to(actor).filter(pk__in=bulk.among(pk for pk, _id in batch)).delete()
        if state:
            rows = [(pk, state.value, now, actor.user.pk) for pk, _id in batch]
            bulk.insert(InvoiceMark, ("message_id", "state", "marked_at", "marked_by_id"), rows)
    audit.record(audit.Action.CHANGE, actor, (f"{each} {state or 'unmarked'}" for _pk, each in changed))
    return len(changed)
