"""Issued summary invoices, and the documents that each holds. What they state never changes."""

from collections.abc import Iterator
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

import tsvd
from core.batches import by_key
from core.fields import FixedPointField
from messages_app.models import Message
from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Right
from participants.scoping import Scoped
from summaries import stored
from summaries.invoice import SummarisedDocument, SummaryInvoice


def _own(actor: Actor, *, through: str = "") -> Q | None:
    """Filter for the summaries that the actor's participant issued or received, whichever its role sees."""
    if actor.side is None or not actor.can(Right.READ_MESSAGES):
        return None
    party = "operator" if actor.side is tsvd.Side.OPERATOR else "supplier"
    return Q(**{through + party: actor.participant})


class Summary(Scoped):
    """A summary invoice. ``stored_invoice`` is the record; the other columns serve the lists."""

    operator = models.ForeignKey(Participant, models.PROTECT, related_name="+", db_index=False)
    supplier = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    # Counts the operator's summaries for this supplier, from 1.
    serial = models.PositiveIntegerField()
    number = models.CharField(max_length=35)
    issue_date = models.DateField()
    due_date = models.DateField()
    net_amount = FixedPointField(places=2)
    payable = FixedPointField(places=2)
    document_count = models.PositiveIntegerField()
    stored_invoice = models.JSONField()
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    issued_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["operator", "number"], name="summary_number_is_unique"),
            models.UniqueConstraint(fields=["operator", "supplier", "serial"], name="summaries_are_in_a_row"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("summaries:detail", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return _own(actor)

    @cached_property
    def invoice(self) -> SummaryInvoice:
        return stored.from_json(self.stored_invoice, documents=_Documents(self))


class HeldDocument(Scoped):
    """A message's place in a summary. The key sees to it that no message has two."""

    class Remark(models.TextChoices):
        """Why a document adds something other than its own amount."""

        CANCELS_NOTHING = "cancels_nothing", _("Cancels nothing")
        CANCELLED_BEFORE = "cancelled_before", _("Its cancellation came first")
        MOVES_CANCELLATION = "moves_cancellation", _("Changes what an earlier cancellation cancels")
        OTHER_CURRENCY = "other_currency", _("Not in euros")
        ILLEGIBLE = "illegible", _("Its amount cannot be read")

    message = models.OneToOneField(Message, models.PROTECT, primary_key=True, related_name="held")
    summary = models.ForeignKey(Summary, models.PROTECT, related_name="documents", db_index=False)
    # What it changes in the balance in force, without VAT.
    amount = FixedPointField(places=2)
    remark = models.CharField(max_length=20, choices=Remark, blank=True)

    class Meta:
        indexes = [models.Index(fields=["summary", "message"], name="documents_of_summary")]

    def __str__(self) -> str:
        return str(self.message)

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return _own(actor, through="summary__")


class _Documents:
    """A summary's documents in the order of their acceptance, fetched in batches on each pass."""

    def __init__(self, summary: Summary) -> None:
        self._summary = summary

    def __iter__(self) -> Iterator[SummarisedDocument]:
        columns = ("transaction", "access_ref", "document_number", "point_eic", "start_date", "end_date")
        rows = by_key(
            self._summary.documents.all(), "amount", "remark", *(f"message__{each}" for each in columns)
        )
        for amount, remark, transaction, number, message_id, point, start_date, end_date in rows:
            yield SummarisedDocument(
                transaction=transaction,
                number=number,
                message_id=message_id,
                point=point,
                period=tsvd.Period(start_date, end_date),
                amount=amount,
                remark=remark,
            )
