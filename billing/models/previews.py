"""The invoices of a run's preview, kept as rows so that any number of them can be searched and paged."""

from django.db import models
from django.db.models import Q

import tsvd
from billing.models.settings import OfOperator
from core.fields import FixedPointField
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from participants.scoping import Scoped
from tsvd.eic import LENGTH as EIC_LENGTH


class RunPreview(OfOperator):
    """One pass of a run over the operator's OOM. The job's summary names the pass that it shows."""

    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.operator} {self.created_at}"


class PreviewEntry(Scoped):
    """An invoice that a run sends, corrects or cancels, or a period that it leaves out."""

    preview = models.ForeignKey(RunPreview, models.CASCADE, related_name="+", db_index=False)
    # Its place in the run, which stays the same when the preview is sent.
    position = models.PositiveIntegerField()
    eic = models.CharField(max_length=EIC_LENGTH)
    name = models.TextField()
    # The EIC, the name and the document numbers, without case and accents.
    search_text = models.TextField()
    supplier = models.CharField(max_length=EIC_LENGTH)
    start_date = models.DateField()
    end_date = models.DateField()
    action = models.CharField(max_length=10)
    # Why it is left out: a key of ``billing.previews.omissions``.
    omission = models.CharField(max_length=40)
    # Without VAT: what is in force after the run, and by how much the run changes that.
    net = FixedPointField(places=2)
    difference = FixedPointField(places=2)
    # The euros by which an outlier is off. Nothing for any other invoice.
    deviation = FixedPointField(places=2, null=True)
    # A ``billing.previews.entries.Details``.
    details = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_entry_a_position", fields=["preview", "position"])]

    def __str__(self) -> str:
        return f"{self.eic} {self.period}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(preview__operator=actor.participant) if actor.can(Right.SEND_BILLING_DATA) else None

    @property
    def period(self) -> tsvd.Period:
        return tsvd.Period(self.start_date, self.end_date)

    @property
    def detail(self) -> tsvd.Text:
        """Why it is left out, and what to do."""
        return tsvd.Text(**self.details["detail"])
