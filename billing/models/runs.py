"""Which invoices the billing run looks after: those that it made, and those that a clerk handed to it."""

from django.db import models
from django.db.models import Q

from messages_app.models import Message
from participants.actors import Actor
from participants.models import User
from participants.roles import Right
from participants.scoping import Scoped


class _OfSentMessage(Scoped):
    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="+")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.message)

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(message__sender=actor.participant) if actor.can(Right.SEND_BILLING_DATA) else None


class RunMessage(_OfSentMessage):
    """An invoice, correction or cancellation that the run made."""

    # How each quantity of the whole invoice came about, as it stood then. None for a cancellation.
    explanation = models.JSONField(null=True, blank=True)


class HandedMessage(_OfSentMessage):
    """An invoice or amendment from elsewhere, which the run treats as its own since a clerk said so.

    The decision covers the messages that the clerk saw, so a later amendment stops the run again.
    """

    handed_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    handed_at = models.DateTimeField()
