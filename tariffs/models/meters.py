"""The meters of an OOM."""

from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from consumers.models import MeteringPoint, PointPeriod
from core.fields import FixedPointField
from participants.actors import Actor
from participants.roles import Right
from tariffs.models.prices import REGISTER_LENGTH

METER_NUMBER_LENGTH = 35


class MeterRegister(PointPeriod):
    """One register of a meter, for the days on which that meter was at the OOM.

    ``opening`` holds at the start of the first day, and a removed meter's ``closing`` at the end of its last.
    """

    point = models.ForeignKey(MeteringPoint, models.CASCADE, related_name="+", db_index=False)
    meter = models.CharField(_("meter number"), max_length=METER_NUMBER_LENGTH, db_index=True)
    register = models.CharField(_("register"), max_length=REGISTER_LENGTH)
    unit = models.CharField(_("unit"), max_length=3)
    opening = FixedPointField(_("opening state"), places=6)
    closing = FixedPointField(_("closing state"), places=6, null=True, blank=True)
    multiplier = FixedPointField(_("multiplier"), places=6, default=Decimal(1))
    digits = models.PositiveSmallIntegerField(_("number of digits"), null=True, blank=True)

    class Meta:
        verbose_name = _("register of a meter")
        verbose_name_plural = _("registers of meters")
        constraints = [
            models.UniqueConstraint(
                name="register_is_fitted_once_a_day", fields=["point", "meter", "register", "start_date"]
            ),
            models.CheckConstraint(
                name="removed_meter_has_a_closing_state",
                condition=Q(end_date=None, closing=None)
                | Q(end_date__isnull=False, end_date__gt=F("start_date"), closing__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.meter} {self.register}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(point__operator=actor.participant) if actor.can(Right.SEND_BILLING_DATA) else None
