"""Partners' endpoints, and what their systems have sent."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

import tsvd
from core import encryption
from core.indexes import TimeIndex
from messages_app.models import Channel, Message
from messages_app.models.lanes import Explained
from participants.actors import Actor
from participants.models import Participant, ServiceAccount, User
from participants.roles import GRANTS, Right
from participants.scoping import EVERY_ROW, Scoped


class Endpoint(Scoped):
    """Where the hub calls a partner. Only OKTE sets it."""

    class Purpose(models.TextChoices):
        STATUS = "status", _("Endpoint for APERAK")
        PUSH = "push", _("Endpoint for SOAP push")
        MAIL = "mail", _("Delivery by e-mail")

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    purpose = models.CharField(max_length=10, choices=Purpose)
    # For mail: the supplier's own SMTP gateway, if it has one.
    url = models.CharField(_("address"), max_length=500, blank=True)
    username = models.CharField(_("user name"), max_length=150, blank=True)
    sealed_password = models.TextField(blank=True)
    authority = models.TextField(
        _("authority of the server"),
        blank=True,
        help_text=_("Its certificate as PEM text. Leave it empty for a publicly trusted server."),
    )
    mail_address = models.EmailField(_("e-mail address"), blank=True)
    account = models.ForeignKey(
        ServiceAccount,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("encrypt for"),
        help_text=_("Mail is encrypted for all the valid certificates of this service account."),
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["participant", "purpose"], name="one_endpoint_a_purpose")
        ]

    def __str__(self) -> str:
        return f"{self.purpose} of {self.participant.eic}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_GATEWAY):
            return EVERY_ROW
        return Q(participant=actor.participant) if actor.can(Right.SEE_CONNECTION) else None

    @property
    def password(self) -> str:
        return encryption.decrypt(self.sealed_password) if self.sealed_password else ""


class Receipt(Explained):
    """A SOAP request or a mail that the hub received, with the result of processing it.

    It is stored as it came, before anything is done with it. ``reason`` says why its APERAK last failed, or
    was parked.
    """

    class State(models.TextChoices):
        WAITING = "waiting", _("Being processed")
        ACCEPTED = "accepted", _("Accepted")
        ALREADY_SENT = "already_sent", _("Already sent")
        REFUSED = "refused", _("Refused")

    class Answer(models.TextChoices):
        NONE = "", "–"
        WAITING = "waiting", _("Waiting")
        SENT = "sent", _("Delivered")
        PARKED = "parked", _("Parked")

    channel = models.CharField(_("channel"), max_length=10, choices=Channel)
    received_at = models.DateTimeField(_("received"))
    # Equal for a request or a mail that comes a second time.
    checksum = models.CharField(max_length=64, unique=True)
    # Unknown for a mail from an address that no account has.
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="+", db_index=False)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    role = models.CharField(max_length=20, blank=True)
    # The ZIP or the whole mail. A ZIP is dropped once the message holds its XML.
    payload = models.BinaryField()
    metadata = models.JSONField(default=dict)
    title = models.TextField(_("file or subject"), blank=True)
    # The request's MessageID, or the mail's From.
    origin = models.TextField(blank=True)

    state = models.CharField(_("state"), max_length=12, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    processed_at = models.DateTimeField(null=True, blank=True)
    stored_findings = models.JSONField(default=list)
    message = models.ForeignKey(Message, models.PROTECT, null=True, blank=True, related_name="+")

    aperak = models.BinaryField(default=b"")
    answer = models.CharField("APERAK", max_length=10, choices=Answer, blank=True)
    answered_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["participant", "-id"], name="receipt_of_participant"),
            models.Index(fields=["participant", "id"], condition=Q(state="waiting"), name="receipt_queue"),
            models.Index(fields=["participant", "id"], condition=Q(answer="waiting"), name="answer_queue"),
            models.Index(fields=["participant", "id"], condition=Q(answer="parked"), name="answer_parked"),
            models.Index(
                fields=["participant", "received_at"],
                condition=Q(state__in=["refused", "already_sent"]),
                name="receipt_not_accepted",
            ),
            TimeIndex(fields=["received_at"], name="receipt_by_time"),
        ]
        constraints = [
            models.CheckConstraint(
                name="receipt_is_processed_once_final",
                condition=Q(state="waiting", processed_at=None)
                | (~Q(state="waiting") & ~Q(processed_at=None)),
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("gateway:receipt", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_GATEWAY):
            return EVERY_ROW
        if not actor.can(Right.READ_RECEIPTS):
            return None
        # A participant on both sides of the market sees in each role only what it sent in that role.
        as_supplier = Q(role__in=[role for role, grant in GRANTS.items() if grant.side is tsvd.Side.SUPPLIER])
        return Q(participant=actor.participant) & (
            as_supplier if actor.side is tsvd.Side.SUPPLIER else ~as_supplier
        )

    @property
    def findings(self) -> list[tsvd.Finding]:
        return [tsvd.Finding.from_json(stored) for stored in self.stored_findings]
