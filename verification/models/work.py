"""What the check has done and has still to do. No actor sees these rows."""

from django.db import models
from django.db.models import Q

import tsvd
from messages_app.models import Message
from participants.models import Participant
from participants.scoping import Scoped


def _participant() -> "models.ForeignKey[Participant]":
    return models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)


class Cursor(Scoped):
    """How far the check has come in a supplier's deliveries."""

    supplier = models.OneToOneField(Participant, models.CASCADE, primary_key=True, related_name="+")
    last_batch_number = models.BigIntegerField(default=0)
    # Rises with each write of results. Results worked out before another's write are thrown away.
    revision = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.supplier_id}: {self.last_batch_number}"


class ChangedPoint(Scoped):
    """An OOM whose supplies, terms or prices have changed. It is then due for each supplier with messages."""

    point_eic = models.CharField(max_length=tsvd.eic.LENGTH)

    def __str__(self) -> str:
        return self.point_eic


class DuePoint(Scoped):
    """An OOM whose messages from one operator to one supplier are to be looked at. It may be listed twice."""

    supplier = _participant()
    operator = _participant()
    point_eic = models.CharField(max_length=tsvd.eic.LENGTH)
    # The first day that the change is about.
    since = models.DateField()

    class Meta:
        indexes = [
            models.Index(fields=["supplier", "point_eic"], name="due_point_of_supplier"),
            models.Index(fields=["operator"], name="due_point_of_operator"),
        ]

    def __str__(self) -> str:
        return self.point_eic


class RequestedMonth(Scoped):
    """A month whose messages from before the check existed are to be checked too."""

    supplier = _participant()
    operator = _participant()
    month = models.DateField()
    # The OOM of the messages up to this one have been made due. Empty once all have.
    last_message_id = models.BigIntegerField(null=True, blank=True, default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["supplier", "operator", "month"], name="one_request_a_month")
        ]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


class PricePattern(Scoped):
    """The previous and the present prices that some invoices of a month share."""

    # A digest of the five fields below.
    id = models.BigIntegerField(primary_key=True)
    supplier = _participant()
    operator = _participant()
    month = models.DateField()
    previous = models.JSONField()
    present = models.JSONField()
    # Its unusual prices as of the last count, if it has any.
    outliers = models.JSONField(null=True, blank=True)
    # An invoice has joined or left it since that count.
    is_changed = models.BooleanField(default=True)

    class Meta:
        indexes = [
            models.Index(fields=["supplier", "operator", "month"], name="pattern_of_month"),
            models.Index(fields=["supplier"], condition=Q(is_changed=True), name="pattern_changed"),
            models.Index(fields=["supplier"], condition=Q(outliers__isnull=False), name="pattern_unusual"),
        ]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m} {self.pk}"


class CheckedMessage(Scoped):
    """An invoice in force, or readings that none bills, as it was last judged."""

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="checked")
    # Of all that its findings depend on, so that its XML is opened again only if that has changed.
    digest = models.BigIntegerField()
    pattern = models.ForeignKey(
        PricePattern, models.CASCADE, null=True, blank=True, related_name="+", db_index=False
    )
    is_counted = models.BooleanField(default=False)
    # It is illegible or not in euros, or judging it failed.
    is_skipped = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["pattern", "is_counted"], name="checked_by_pattern"),
            models.Index(fields=["message"], condition=Q(is_skipped=True), name="checked_skipped"),
        ]

    def __str__(self) -> str:
        return str(self.message_id)
