"""Filters for the messages that an actor sent or received.

Narrowing ``visible_to`` gives the same rows, but the database then counts each condition twice, expects too
few rows, and sorts them all where it should have walked an index.
"""

from django.db.models import Q, QuerySet

from messages_app.models import Message
from participants.actors import Actor


def sent_by(actor: Actor) -> QuerySet[Message]:
    return _half(actor, Message.sent_by(actor))


def delivered_to(actor: Actor) -> QuerySet[Message]:
    return _half(actor, Message.delivered_to(actor))


def _half(actor: Actor, half: Q) -> QuerySet[Message]:
    return Message.unscoped.filter(half) if Message.scope(actor) else Message.unscoped.none()
