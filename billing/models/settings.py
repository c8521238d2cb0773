"""How an operator counts days and numbers its documents."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from participants.scoping import Scoped
from tariffs.pricing.inputs import DayCount


class OfOperator(Scoped):
    """The base of rows that only their operator's clerks see. Each has a field ``operator``."""

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(operator=actor.participant) if actor.can(Right.SEND_BILLING_DATA) else None


class BillingSettings(OfOperator):
    operator = models.OneToOneField(Participant, models.CASCADE, primary_key=True, related_name="+")
    invoice_pattern = models.CharField(_("numbers of invoices"), max_length=50, default="F{YYYY}{NNNNNN}")
    readings_pattern = models.CharField(_("numbers of readings"), max_length=50, default="O{YYYY}{NNNNNN}")
    day_count = models.CharField(_("a day of a part month"), max_length=10, default=DayCount.OF_MONTH.value)

    def __str__(self) -> str:
        return str(self.operator)

    @classmethod
    def of(cls, actor: Actor) -> Self:
        """Return the settings of the actor's operator, or unsaved defaults if it has set none."""
        return cls.visible_to(actor).first() or cls(operator=actor.participant)


class NumberSequence(OfOperator):
    """The last serial given in one series of document numbers, such as ``F2026{NNNNNN}``."""

    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    series = models.CharField(max_length=50)
    last_serial = models.BigIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_sequence_a_series", fields=["operator", "series"])]

    def __str__(self) -> str:
        return self.series
