"""Queries for messages and drafts, limited to what the actor may see."""

from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from operator import or_

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

import tsvd
from messages_app import scoping
from messages_app.models import Attempt, Delivery, Draft, Message, Standing, Way
from pages import formats
from participants.actors import Actor
from participants.models import Participant

_ALIVE = (Standing.IN_FORCE, Standing.CORRECTED)


def messages(*actors: Actor) -> QuerySet[Message]:
    """Return the messages that any of the actors may see, newest first, with what a list shows of each."""
    return _listed(reduce(or_, map(Message.visible_to, actors)))


def _listed(rows: QuerySet[Message]) -> QuerySet[Message]:
    recipient = Participant.objects.filter(eic=OuterRef("recipient_eic"))
    return (
        rows.select_related("sender", "delivery")
        .annotate(recipient_name=Subquery(recipient.order_by().values("name")))
        .order_by("-pk")
    )


def sent(actor: Actor) -> QuerySet[Message]:
    return _listed(scoping.sent_by(actor))


def received(actor: Actor) -> QuerySet[Message]:
    return _listed(scoping.delivered_to(actor)).select_related("mark")


def unread(actor: Actor) -> QuerySet[Message]:
    return received_in(received(actor), Delivery.State.DELIVERED, actor=actor)


def received_in(rows: QuerySet[Message], state: str, *, actor: Actor) -> QuerySet[Message]:
    """Filter the actor's received messages by their state of delivery.

    Naming the recipient on the delivery too lets the database start from the queue's index.
    """
    return rows.filter(delivery__state=state, delivery__recipient_eic=actor.participant.eic)


def of_month(rows: QuerySet[Message], month: tsvd.Period) -> QuerySet[Message]:
    """Keep the messages whose period's last day is in the month."""
    return rows.filter(end_date__gt=month.start_date, end_date__lte=month.end_date)


def latest_sent(actor: Actor, *, point: str, code: str, before: tsvd.Period | None = None) -> Message | None:
    """Return the OOM's sent message for the latest period, or the latest that starts before ``before``."""
    candidates = sent(actor).filter(point_eic=point, transaction=code, standing__in=_ALIVE, is_legible=True)
    if before:
        candidates = candidates.filter(start_date__lt=before.start_date)
    return candidates.order_by("-end_date", "-pk").first()


def drafts(actor: Actor) -> QuerySet[Draft]:
    return Draft.visible_to(actor).filter(message=None).select_related("saved_by").order_by("-saved_at")


@dataclass(frozen=True)
class Step:
    """One step of a message's timeline. It has no time until it has happened."""

    title: str
    at: datetime | None
    note: str = ""
    is_failure: bool = False


def timeline(message: Message, *, actor: Actor) -> list[Step]:
    """Return the steps of a message from acceptance to opening. Each side sees only its own users' names."""
    delivery = message.delivery
    outgoing = message.is_outgoing_for(actor)
    how = [
        message.get_channel_display(),
        *([str(message.accepted_by)] if outgoing and message.accepted_by else []),
    ]
    waiting = "" if delivery.delivered_at else delivery.get_state_display()
    reader = str(delivery.opened_by) if delivery.opened_by and not outgoing else ""
    return [
        Step(_("Accepted by OKTE"), message.accepted_at, ", ".join(how)),
        Step(_("Delivered to the inbox"), delivery.delivered_at, waiting),
        *_handover_steps(message, shows_reasons=not outgoing),
        Step(_("Opened by the recipient"), delivery.opened_at, reader),
    ]


def _handover_steps(message: Message, *, shows_reasons: bool) -> list[Step]:
    """Return the steps of the handover to the supplier's system.

    ``shows_reasons`` is off for the sender, who is not to learn why that system fails.
    """
    steps = []
    for attempt in message.attempts.order_by("pk"):
        reason = f": {formats.text(attempt.reason)}" if attempt.reason and shows_reasons else ""
        is_failure = attempt.outcome in (Attempt.Outcome.FAILED, Attempt.Outcome.PARKED)
        steps.append(Step(str(attempt), attempt.attempted_at, attempt.get_way_display() + reason, is_failure))
    if hasattr(message, "handover") and not message.handover.is_parked:
        route = message.handover.supplier.route
        if route.way != Way.PORTAL:
            steps.append(Step(str(Attempt.Outcome.HANDED_OVER.label), None, route.get_way_display()))
    return steps
