"""Each OOM's state in a month, and what is needed to keep it current.

All of it follows from the run's plans, so it can be deleted and worked out again.
"""

from datetime import date

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.models.settings import OfOperator
from consumers.models import MeteringPoint
from core.fields import FixedPointField
from participants.actors import Actor
from participants.models import Participant
from tsvd import Period, eic


class PointMonth(OfOperator):
    """One of the run's plans, as the month's page lists it: an OOM has one for each period and supplier."""

    class State(models.IntegerChoices):
        """The states, with the most urgent first."""

        TO_CORRECT = 1, _("To be corrected")
        LEFT_OUT = 2, _("Left out")
        NO_READING = 3, _("No reading")
        READ = 4, _("Read, not billed")
        BILLED = 5, _("Billed")
        NOT_DUE = 6, _("No invoice due")

        @property
        def key(self) -> str:
            """Its name in an address."""
            return self.name.lower()

        @property
        def tone(self) -> str:
            tones = {"to_correct": "danger", "read": "primary", "billed": "success", "not_due": "secondary"}
            return tones.get(self.key, "warning")

    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    # The month's first day.
    month = models.DateField()
    # With a constraint, a refresh would wait for every upload that has locked the OOM.
    point = models.ForeignKey(MeteringPoint, models.CASCADE, related_name="+", db_constraint=False)
    supplier_eic = models.CharField(max_length=eic.LENGTH, blank=True)
    start_date = models.DateField()
    end_date = models.DateField()
    state = models.PositiveSmallIntegerField(choices=State)
    # The plan's ``Action``. If it is left out, also its ``Reason``, its key in ``OMISSIONS``, and the words.
    action = models.CharField(max_length=20)
    reason = models.CharField(max_length=30, blank=True)
    omission = models.CharField(max_length=30, blank=True)
    detail = models.JSONField(default=dict)
    energy_kwh = FixedPointField(places=3, null=True)
    # Without VAT: what is in force, if anything is, and what the run would add to it.
    billed_net = FixedPointField(places=2, null=True)
    difference = FixedPointField(places=2, null=True)
    # The id, type and number of the readings and of each invoice and correction in force.
    documents = models.JSONField(default=list)

    class Meta:
        indexes = [
            models.Index(fields=["operator", "month", "state"], name="point_month_of_month"),
            models.Index(fields=["operator", "state"], name="point_month_by_state"),
        ]

    def __str__(self) -> str:
        return f"{self.point} {self.period}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        # OKTE may have moved the OOM to another operator since.
        own = super().scope(actor)
        return own and own & Q(point__operator=actor.participant)

    @property
    def key(self) -> str:
        """Names the row in a form. Its id changes with every refresh."""
        return f"{self.point_id}:{self.start_date}:{self.end_date}"

    @property
    def period(self) -> Period:
        return Period(self.start_date, self.end_date)


class StateTracker(OfOperator):
    """Says which months of an operator have stored states, and which changes those take account of."""

    operator = models.OneToOneField(Participant, models.CASCADE, primary_key=True, related_name="+")
    # As YYYY-MM. Months that were due or billed stay for good, and of the others the last few opened.
    kept_months = models.JSONField(default=list)
    opened_months = models.JSONField(default=list)
    # A sender's batches are stored one at a time, so no message with a lower id can still come.
    last_message_id = models.BigIntegerField(default=0)
    # A digest of the prices and settings that start on each day, by that day.
    price_digests = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.operator)

    @property
    def months(self) -> set[str]:
        return {*self.kept_months, *self.opened_months}


class OutdatedPoint(OfOperator):
    """An OOM whose states must be worked out anew, in the months that start between two days.

    Rows are only added and deleted, so a change that is made during a refresh waits for the next one.
    """

    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    point_eic = models.CharField(max_length=eic.LENGTH)
    first_date = models.DateField(default=date.min)
    last_date = models.DateField(default=date.max)

    def __str__(self) -> str:
        return self.point_eic
