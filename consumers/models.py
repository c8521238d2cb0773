"""Metering points and their suppliers."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from consumers.constraints import NoOverlapPerPoint
from pages.search import SearchField
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Participant
from participants.scoping import Scoped
from participants.validators import validate_eic
from tsvd import Side, eic
from tsvd.periods import ONE_DAY


class MeteringPoint(Scoped):
    """An OOM: a place where electricity is taken from or fed into one operator's system."""

    eic = models.CharField("EIC", max_length=eic.LENGTH, unique=True, validators=[validate_eic])
    name = models.CharField(_("name"), max_length=200, blank=True)
    search_name = SearchField(source="name")
    operator = models.ForeignKey(
        Participant,
        models.PROTECT,
        related_name="+",
        limit_choices_to=SYSTEM_OPERATORS,
        verbose_name=_("system operator"),
    )

    class Meta:
        verbose_name = _("metering point")
        verbose_name_plural = _("metering points")

    def __str__(self) -> str:
        return self.eic

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.side is Side.OPERATOR:
            return Q(operator=actor.participant)
        if actor.side is Side.SUPPLIER:
            return Q(pk__in=Supply.visible_to(actor).values("point"))
        return None


class Supply(Scoped):
    """Who supplies a point from ``start_date`` until the day before ``end_date``, or until further notice."""

    point = models.ForeignKey(
        MeteringPoint, models.CASCADE, related_name="supplies", verbose_name=_("metering point")
    )
    supplier = models.ForeignKey(
        Participant,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"is_supplier": True},
        verbose_name=_("supplier"),
    )
    start_date = models.DateField(_("first day"))
    end_date = models.DateField(
        _("first day without supply"), null=True, blank=True, help_text=_("Empty while the supply lasts.")
    )

    class Meta:
        verbose_name = _("supply period")
        verbose_name_plural = _("supply periods")
        constraints = [
            models.CheckConstraint(
                name="supply_ends_after_it_starts",
                condition=Q(end_date=None) | Q(end_date__gt=F("start_date")),
                violation_error_message=_("The period must end after it starts."),
            ),
            NoOverlapPerPoint(name="supplies_do_not_overlap"),
        ]

    def __str__(self) -> str:
        return f"{self.point}: {self.supplier}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.side is Side.OPERATOR:
            return Q(point__operator=actor.participant)
        if actor.side is Side.SUPPLIER:
            return Q(supplier=actor.participant)
        return None

    @property
    def last_date(self) -> date | None:
        return self.end_date and self.end_date - ONE_DAY
