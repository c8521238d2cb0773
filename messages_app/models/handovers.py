"""The models of the handover: a message's way from the portal's inbox to a supplier's own system."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from messages_app.models.lanes import Explained
from messages_app.models.messages import Message
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from participants.scoping import EVERY_ROW, Scoped


class Way(models.TextChoices):
    """How a supplier gets its messages. They are in the portal's inbox in any case."""

    PORTAL = "portal", _("Portal only")
    PULL = "pull", _("Mailbox (SOAP pull)")
    PUSH = "push", _("SOAP push")
    MAIL = "mail", _("E-mail")


class Route(Scoped):
    """The way by which a supplier gets its messages. A supplier without a route uses the portal.

    Pulls and changes of the way are serialised by a lock on this row.
    """

    supplier = models.OneToOneField(Participant, models.CASCADE, primary_key=True, related_name="route")
    way = models.CharField(max_length=10, choices=Way, default=Way.PORTAL)

    def __str__(self) -> str:
        return self.supplier.eic


class Batch(Scoped):
    """The messages that one pull took, kept so that the same request gets the same answer."""

    supplier = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    request_id = models.CharField(max_length=255)
    message_ids = models.JSONField()
    pulled_at = models.DateTimeField()
    # Set while the supplier has yet to acknowledge it. After this time its messages return to the mailbox.
    due_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["supplier", "request_id"], name="request_has_one_batch")
        ]

    def __str__(self) -> str:
        return self.request_id


class Handover(Explained):
    """A message that is still to reach the supplier's system. The row is deleted when it has."""

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="handover")
    supplier = models.ForeignKey(Participant, models.PROTECT, related_name="+", db_index=False)
    queued_at = models.DateTimeField()
    is_parked = models.BooleanField(default=False)
    # Set while it is in a batch that awaits acknowledgement.
    reserved_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["supplier", "is_parked", "message"], name="handover_queue"),
            models.Index(fields=["supplier"], condition=Q(is_parked=True), name="handover_parked"),
        ]

    def __str__(self) -> str:
        return str(self.message)

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_GATEWAY):
            return EVERY_ROW
        return Q(supplier=actor.participant) if actor.can(Right.PULL_MESSAGES) else None


class Attempt(Explained):
    """One step of a handover, for the message's timeline."""

    class Outcome(models.TextChoices):
        HANDED_OVER = "handed_over", _("Passed to the recipient's system")
        OFFERED = "offered", _("Pulled, to be acknowledged")
        FAILED = "failed", _("Attempt failed")
        PARKED = "parked", _("Parked")
        RESENT = "resent", _("Queued again by OKTE")

    message = models.ForeignKey(Message, models.CASCADE, related_name="attempts")
    attempted_at = models.DateTimeField()
    way = models.CharField(max_length=10, choices=Way)
    outcome = models.CharField(max_length=12, choices=Outcome)
    # The checksum of the XML that went out in this step, if any did.
    sha256 = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.get_outcome_display()
