"""The models of a message, its XML, and its delivery to the inbox."""

import hashlib
import zlib
from decimal import Decimal
from typing import Self, cast

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Right as LastCharacters
from django.db.models.lookups import IEndsWith
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

import tsvd
from core.fields import FixedPointField
from core.indexes import TrigramIndex
from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Right
from participants.scoping import Scoped
from spreadsheets.models import Job
from tsvd import eic
from tsvd.messages.base import file_name

# The indexed last characters of a message ID. The rest is alike in a sender's IDs, and would slow the index.
_INDEXED_END = 8


class Channel(models.TextChoices):
    """How a message reached the hub."""

    FORM = "form", _("Form")
    WORKBOOK = "workbook", _("Workbook")
    XML = "xml", _("XML file")
    SOAP = "soap", _("Web service")
    MAIL = "mail", _("E-mail")
    RUN = "run", _("Billing run")


class Standing(models.TextChoices):
    """Whether a message still holds and, if not, why."""

    IN_FORCE = "in_force", _("In force")
    CORRECTED = "corrected", _("Void: corrected")
    REPLACED = "replaced", _("Void: replaced")
    CANCELLED = "cancelled", _("Void: cancelled")
    REPEATED = "repeated", _("Void: cancels nothing")


_CANCELLATIONS = [code for code, kind in tsvd.TRANSACTIONS.items() if kind.cancels]


class Validity(models.TextChoices):
    """A ``Standing`` as people see it. What is in force can be added up, so a cancellation is named apart."""

    IN_FORCE = Standing.IN_FORCE.value, Standing.IN_FORCE.label
    CANCELLATION = "cancellation", _("Cancellation")
    CORRECTED = Standing.CORRECTED.value, Standing.CORRECTED.label
    REPLACED = Standing.REPLACED.value, Standing.REPLACED.label
    CANCELLED = Standing.CANCELLED.value, Standing.CANCELLED.label
    REPEATED = Standing.REPEATED.value, Standing.REPEATED.label

    @classmethod
    def of(cls, standing: str, transaction: str) -> "Validity":
        is_cancellation = standing == Standing.IN_FORCE and transaction in _CANCELLATIONS
        return cls.CANCELLATION if is_cancellation else cls(standing)

    @property
    def condition(self) -> Q:
        """Filters for the messages that have this validity."""
        if self is Validity.CANCELLATION:
            return Q(standing=Standing.IN_FORCE, transaction__in=_CANCELLATIONS)
        if self is Validity.IN_FORCE:
            return Q(standing=Standing.IN_FORCE) & ~Q(transaction__in=_CANCELLATIONS)
        return Q(standing=self.value)


def _sent_from(side: tsvd.Side | None) -> Q:
    """Filters for what one side of the market sent. Naming the types lets the database use their index."""
    if side is None:
        return Q(pk__in=[])
    codes = tsvd.relayed_codes(sent_by=tsvd.Side.SUPPLIER)
    from_suppliers = Q(transaction__in=codes, sender_side=tsvd.Side.SUPPLIER.value)
    return from_suppliers if side is tsvd.Side.SUPPLIER else ~from_suppliers


class Message(Scoped):
    """A message's searchable facts, for lists and checks.

    The XML in ``Body`` is the record; this row is its index.
    """

    # The message ID, XML's DOCUMENTNUMBER: the sender's EIC and a reference number. No clerk types it.
    document_number = models.CharField(_("message ID"), max_length=35, unique=True)
    transaction = models.CharField(_("type"), max_length=3)
    # The clerk's document number, such as an invoice's: XML's ACCESSREF. Messages may share one.
    access_ref = models.CharField(_("document number"), max_length=35)
    sender = models.ForeignKey(
        Participant, models.PROTECT, related_name="+", db_index=False, verbose_name=_("sender")
    )
    # Master data go both ways, and a participant may be on both sides of the market.
    sender_side = models.CharField(
        max_length=8, default=tsvd.Side.OPERATOR.value, db_default=tsvd.Side.OPERATOR.value, editable=False
    )
    # EICs and not keys: the hub relays for points and recipients that it does not know yet.
    recipient_eic = models.CharField(_("recipient"), max_length=eic.LENGTH)
    point_eic = models.CharField(_("metering point"), max_length=eic.LENGTH)
    start_date = models.DateField(_("first day"))
    end_date = models.DateField()
    net_amount = FixedPointField(_("amount without VAT"), places=2, null=True, blank=True)
    currency = models.CharField(_("currency"), max_length=3, blank=True)
    # A correction's is what it changes in its invoice's. If its own lines give another, that is kept too.
    energy_kwh = FixedPointField(places=3, null=True, blank=True)
    stated_kwh = FixedPointField(places=3, null=True, blank=True)
    fingerprint = models.CharField(max_length=64)
    # The sender's own time, the number and ID of the document referred to, and each register with its
    # meter: what it takes to work out ``standing`` without opening the XML.
    created_at = models.DateTimeField()
    original_ref = models.CharField(_("original document"), max_length=70, blank=True)
    original_id = models.CharField(max_length=35, blank=True)
    registers = models.JSONField(default=list, blank=True)
    standing = models.CharField(_("validity"), max_length=10, choices=Standing, default=Standing.IN_FORCE)
    # False for a message that was relayed although a fault hides its lines or values.
    is_legible = models.BooleanField(default=True)
    warning_count = models.PositiveIntegerField(_("warnings"), default=0)

    channel = models.CharField(_("channel"), max_length=10, choices=Channel)
    job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="+")
    accepted_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False, verbose_name=_("sent by")
    )
    accepted_at = models.DateTimeField(_("accepted"))

    class Meta:
        verbose_name = _("message")
        verbose_name_plural = _("messages")
        indexes = [
            models.Index(fields=["sender", "-id"], name="message_sent"),
            models.Index(fields=["recipient_eic", "-id"], name="message_received"),
            models.Index(fields=["point_eic", "start_date"], name="message_of_point"),
            models.Index(fields=["access_ref"], name="message_by_document"),
            models.Index(fields=["start_date", "id"], name="message_by_period"),
            models.Index(fields=["accepted_at"], name="message_by_arrival"),
            # These two have few distinct values, which PostgreSQL stores once.
            models.Index(fields=["end_date"], name="message_by_end"),
            models.Index(fields=["transaction"], name="message_by_type"),
            models.Index(fields=["id"], condition=Q(warning_count__gt=0), name="message_warned"),
            models.Index(fields=["id"], condition=~Q(standing="in_force"), name="message_void"),
            TrigramIndex(
                fields=["access_ref", "document_number", "point_eic"],
                keys={
                    "access_ref": "UPPER(access_ref)",
                    "document_number": f"UPPER(RIGHT(document_number, {_INDEXED_END}))",
                },
                name="message_search",
            ),
        ]
        constraints = [
            models.CheckConstraint(name="message_holds_a_day", condition=Q(end_date__gt=F("start_date")))
        ]

    def __str__(self) -> str:
        return f"{self.transaction} {self.access_ref}"

    def get_absolute_url(self) -> str:
        return reverse("messages:detail", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if not actor.can(Right.READ_MESSAGES):
            return None
        return cls.sent_by(actor) | cls.delivered_to(actor)

    @staticmethod
    def sent_by(actor: Actor) -> Q:
        return Q(sender=actor.participant) & _sent_from(actor.side)

    @staticmethod
    def delivered_to(actor: Actor) -> Q:
        """Filters for the messages in the actor's inbox.

        A participant on both sides of the market sees in each role only that role's messages.
        """
        in_inbox = Q(recipient_eic=actor.participant.eic, delivery__state__in=Delivery.IN_INBOX)
        return in_inbox & _sent_from(actor.side and actor.side.other)

    @staticmethod
    def id_ending_with(text: str) -> Q:
        indexed = Q(IEndsWith(LastCharacters("document_number", _INDEXED_END), text[-_INDEXED_END:]))
        return indexed & Q(document_number__iendswith=text) if len(text) > _INDEXED_END else indexed

    @classmethod
    def can_hold(cls, **totals: Decimal | None) -> bool:
        fields = (cast(FixedPointField, cls._meta.get_field(name)) for name in totals)
        return all(field.can_hold(totals[field.name]) for field in fields)

    @property
    def kind(self) -> tsvd.Transaction:
        return tsvd.TRANSACTIONS[self.transaction]

    @property
    def period(self) -> tsvd.Period:
        return tsvd.Period(self.start_date, self.end_date)

    @property
    def reference(self) -> str:
        return self.document_number.partition(".")[2]

    @property
    def file_name(self) -> str:
        return file_name(point=self.point_eic, reference=self.reference)

    @property
    def is_in_force(self) -> bool:
        return self.standing == Standing.IN_FORCE

    @property
    def validity(self) -> Validity:
        return Validity.of(self.standing, self.transaction)

    def is_outgoing_for(self, actor: Actor) -> bool:
        return self.sender_id == actor.participant.pk and self.sender_side == actor.side


class Body(Scoped):
    """A message's XML, unchanged and compressed, and the warnings that travel with it."""

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="body")
    compressed_xml = models.BinaryField()
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    stored_warnings = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def holding(cls, xml: bytes) -> Self:
        return cls(compressed_xml=zlib.compress(xml), size=len(xml), sha256=hashlib.sha256(xml).hexdigest())

    @property
    def xml(self) -> bytes:
        if not hasattr(self, "compressed_if_small"):
            return zlib.decompress(self.compressed_xml)
        # It is one of a batch from ``messages_app.bodies``, which must not keep the large ones.
        stored = Body.unscoped.values_list("compressed_xml", flat=True)
        return zlib.decompress(self.compressed_if_small or stored.get(pk=self.pk))

    @property
    def warnings(self) -> list[tsvd.Finding]:
        return [tsvd.Finding.from_json(stored) for stored in self.stored_warnings]

    def read(self) -> tsvd.Message:
        """Parse the XML into a typed message.

        What was once accepted stays readable, even where today's checks would find fault with it.
        """
        return tsvd.read_accepted(self.xml)


class Delivery(Scoped):
    """The state of a message's delivery to the inbox. Those to one recipient go in the order of their ids."""

    class State(models.TextChoices):
        HELD = "held", _("Recipient not registered")
        QUEUED = "queued", _("Being delivered")
        DELIVERED = "delivered", _("Delivered")
        FORWARDED = "forwarded", _("Passed to the system")
        OPENED = "opened", _("Opened")

    UNOPENED = (State.DELIVERED, State.FORWARDED)
    IN_INBOX = (*UNOPENED, State.OPENED)

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="delivery")
    recipient_eic = models.CharField(max_length=eic.LENGTH)
    state = models.CharField(_("state"), max_length=10, choices=State)
    delivered_at = models.DateTimeField(null=True, blank=True)
    # Counts a recipient's batches in the order in which they commit, as ids and times do not. It is 0 until
    # the message is delivered, and for what was delivered before batches were counted.
    batch_number = models.BigIntegerField(default=0, db_default=0, editable=False)
    opened_at = models.DateTimeField(null=True, blank=True)
    opened_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    class Meta:
        indexes = [
            models.Index(fields=["state", "recipient_eic", "message"], name="delivery_queue"),
            models.Index(
                fields=["recipient_eic", "batch_number"],
                condition=Q(batch_number__gt=0),
                name="delivery_by_batch",
            ),
        ]
        constraints = [
            models.CheckConstraint(
                name="delivery_times_match_its_state",
                condition=Q(state__in=["held", "queued"], delivered_at=None, opened_at=None)
                | Q(state__in=["delivered", "forwarded"], delivered_at__isnull=False, opened_at=None)
                | Q(state="opened", delivered_at__isnull=False, opened_at__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.get_state_display()


class Outbox(Scoped):
    """A sender's counter of reference numbers. Its batches are serialised by a lock on this row."""

    sender = models.OneToOneField(Participant, models.CASCADE, primary_key=True, related_name="+")
    next_serial = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.sender)
