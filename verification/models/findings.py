"""What the check has found wrong with an invoice or its readings."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

import tsvd
from complaints.lines import DisputedLine
from complaints.models import Complaint
from core.fields import FixedPointField
from messages_app.models import Message
from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Right
from participants.scoping import Scoped

_UNSETTLED = Q(settled_at=None)


class Check(models.TextChoices):
    """The kinds of finding. The values are those of the export's column Kontrola."""

    BILLED_NOT_MEASURED = "billed-not-measured", _("Billed energy is not the measured one")
    PRICE = "price", _("Price or fixed quantity")
    BILLED_TWICE = "billed-twice", _("Billed twice")
    BROKEN_CHAIN = "broken-chain", _("Opening state is not the previous closing one")
    NOT_SUPPLIED = "not-supplied", _("Days without supply")
    VAT_RATE = "vat-rate", _("VAT rate")
    ARITHMETIC = "arithmetic", _("Arithmetic")


class InvoiceFinding(Scoped):
    """One kind of fault in one message, with the euros at stake. Both of the message's parties see it."""

    supplier = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    # An invoice, never one of its amendments; for a broken chain, the readings.
    message = models.ForeignKey(Message, models.CASCADE, related_name="+", db_index=False)
    # What a complaint would dispute: the message itself, or the invoice that bills these readings.
    invoice = models.ForeignKey(Message, models.CASCADE, null=True, blank=True, related_name="+")
    point_eic = models.CharField(_("metering point"), max_length=tsvd.eic.LENGTH)
    # The first day of the month in which the message's period ends.
    month = models.DateField()
    kind = models.CharField(_("check"), max_length=20, choices=Check)
    # Without VAT. A positive one is money overbilled.
    amount = FixedPointField(_("difference without VAT"), places=2)
    # The amount without its sign, by which findings are listed.
    at_stake = FixedPointField(places=2)
    stored_proof = models.JSONField(default=list)
    stored_lines = models.JSONField(default=list)
    found_at = models.DateTimeField()
    # Set once the check no longer finds it.
    settled_at = models.DateTimeField(null=True, blank=True)

    complaint = models.ForeignKey(Complaint, models.SET_NULL, null=True, blank=True, related_name="+")
    # The supplier's own affair, which the operator never sees. It lapses when the amount changes.
    accepted_at = models.DateTimeField(null=True, blank=True)
    accepted_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    note = models.TextField(_("note"), blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["supplier", "month", "-at_stake", "id"], name="finding_of_supplier"),
            models.Index(fields=["operator", "month", "-at_stake", "id"], name="finding_of_operator"),
            models.Index(fields=["point_eic"], name="finding_of_point"),
            models.Index(fields=["supplier", "month"], condition=_UNSETTLED, name="unsettled_of_supplier"),
            models.Index(fields=["operator", "month"], condition=_UNSETTLED, name="unsettled_of_operator"),
        ]
        constraints = [models.UniqueConstraint(fields=["message", "kind"], name="one_finding_of_a_kind")]

    def __str__(self) -> str:
        return f"{self.kind} {self.point_eic}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if not actor.can(Right.READ_MESSAGES):
            return None
        return (
            Q(supplier=actor.participant)
            if actor.side is tsvd.Side.SUPPLIER
            else Q(operator=actor.participant)
        )

    @property
    def proof(self) -> list[tsvd.Text]:
        """Sentences with the figures that prove it."""
        return [tsvd.Text(**each) for each in self.stored_proof]

    @property
    def lines(self) -> list[DisputedLine]:
        """Each line concerned, as it is in force and with only this finding's fault put right."""
        return [DisputedLine.from_json(each) for each in self.stored_lines]
