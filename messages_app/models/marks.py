"""A supplier's own mark on an invoice that it received."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from messages_app.models.messages import Message
from participants.actors import Actor
from participants.models import User
from participants.roles import Right
from participants.scoping import Scoped


class InvoiceMark(Scoped):
    """Says that the supplier has approved or booked an invoice. The operator never sees it."""

    class State(models.TextChoices):
        APPROVED = "approved", _("Approved")
        BOOKED = "booked", _("Booked")

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="mark")
    state = models.CharField(max_length=8, choices=State)
    marked_at = models.DateTimeField()
    marked_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)

    def __str__(self) -> str:
        return self.get_state_display()

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(message__recipient_eic=actor.participant.eic) if actor.can(Right.CHECK_INVOICES) else None
