"""The terms on which an OOM is billed."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from consumers.models import MeteringPoint
from core.fields import FixedPointField
from participants.actors import Actor
from participants.roles import Right
from participants.scoping import Scoped
from tariffs.models.prices import TARIFF_NAME_LENGTH
from tariffs.pricing.inputs import PointTerms


class Terms(Scoped):
    """An OOM's whole terms, from ``start_date`` until its next terms."""

    point = models.ForeignKey(MeteringPoint, models.CASCADE, related_name="+", db_index=False)
    start_date = models.DateField(_("valid from"))
    # A name and not a key, since the terms outlast the tariff's versions.
    tariff = models.CharField(_("tariff"), max_length=TARIFF_NAME_LENGTH)
    breaker_phases = models.PositiveSmallIntegerField(default=1)
    breaker_amperes = FixedPointField(places=3, null=True, blank=True)
    capacity_kw = FixedPointField(_("reserved capacity, kW"), places=3, null=True, blank=True)
    transformer_kva = FixedPointField(_("transformer, kVA"), places=3, null=True, blank=True)
    losses_percent = FixedPointField(_("losses, %"), places=3, null=True, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("terms of an OOM")
        constraints = [models.UniqueConstraint(name="one_set_of_terms_a_day", fields=["point", "start_date"])]

    def __str__(self) -> str:
        return f"{self.tariff} {self.start_date}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(point__operator=actor.participant) if actor.can(Right.SEND_BILLING_DATA) else None

    def for_pricing(self) -> PointTerms:
        return PointTerms(
            start_date=self.start_date,
            tariff=self.tariff,
            amperes=self.breaker_amperes and self.breaker_amperes * self.breaker_phases,
            capacity_kw=self.capacity_kw,
            transformer_kva=self.transformer_kva,
            losses_percent=self.losses_percent,
        )
