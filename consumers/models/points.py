"""Metering points, their suppliers and their balance groups."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from consumers.constraints import NoOverlapPerPoint
from core.indexes import TrigramIndex
from core.search import SearchField
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Participant
from participants.roles import Right, Role
from participants.scoping import EVERY_ROW, Scoped
from participants.validators import validate_eic
from tsvd import Side, eic
from tsvd.periods import ONE_DAY


class BalanceGroup(models.Model):
    """A balance group and the party responsible for it. Like participants, balance groups are public."""

    eic = models.CharField("EIC", max_length=eic.LENGTH, unique=True, validators=[validate_eic])
    responsible = models.ForeignKey(
        Participant,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"is_balance_responsible": True},
        verbose_name=_("balance responsible party"),
    )

    class Meta:
        verbose_name = _("balance group")
        verbose_name_plural = _("balance groups")
        ordering = ["eic"]

    def __str__(self) -> str:
        return f"{self.eic} ({self.responsible.name})"


class MeteringPoint(Scoped):
    """An OOM: a place where electricity is taken from or fed into one operator's system."""

    class BillingCycle(models.TextChoices):
        MONTHLY = "monthly", _("Monthly")
        YEARLY = "yearly", _("Yearly")

    METERING_TYPES = ("A", "B", "C")
    USUAL_READING_MONTH = 12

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
    # OKTE's lists of values for these three are not published, so they are text.
    system = models.CharField(_("system"), max_length=100, blank=True)
    meaning = models.CharField(_("meaning"), max_length=100, blank=True)
    kind = models.CharField(_("kind"), max_length=100, blank=True)
    metering_type = models.CharField(
        _("metering type"), max_length=1, blank=True, choices=[(each, each) for each in METERING_TYPES]
    )
    billing_cycle = models.CharField(
        _("billing cycle"), max_length=10, choices=BillingCycle, default=BillingCycle.MONTHLY
    )
    # Applies only to a point that is billed yearly.
    reading_month = models.PositiveSmallIntegerField(
        _("month of the yearly reading"), choices=MONTHS, default=USUAL_READING_MONTH
    )
    is_unmetered = models.BooleanField(_("unmetered"), default=False)
    # The consumer has its own contract with the operator, so the supplier gets readings but no 910.
    has_individual_contract = models.BooleanField(_("individual contract"), default=False, db_default=False)

    class Meta:
        verbose_name = _("metering point")
        verbose_name_plural = _("metering points")
        indexes = [TrigramIndex(fields=["eic", "search_name"], name="point_search")]

    def __str__(self) -> str:
        return self.eic

    def get_absolute_url(self) -> str:
        return reverse("consumers:point", args=[self.eic])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_REGISTRY):
            return EVERY_ROW
        if actor.side is Side.OPERATOR:
            return Q(operator=actor.participant)
        return Q(pk__in=Supply.visible_to(actor).values("point"))


def sees_all_periods(actor: Actor) -> bool:
    """Return whether the actor sees the whole history of the points that it may see.

    Other actors see only the periods of their own supplies.
    """
    return actor.can(Right.OVERSEE_REGISTRY) or actor.side is Side.OPERATOR


def own_supplies(actor: Actor, prefix: str = "") -> Q | None:
    """Return a filter for a supplier's or balance responsible party's own supplies; None for other actors.

    ``prefix`` goes before the columns' names.
    """
    if actor.side is Side.SUPPLIER:
        return Q(**{f"{prefix}supplier": actor.participant.pk})
    if actor.role is Role.SZ:
        return Q(
            **{
                f"{prefix}balance_group__in": BalanceGroup.objects.filter(
                    responsible=actor.participant
                ).values("pk")
            }
        )
    return None


def covering(day: date, prefix: str = "") -> Q:
    has_not_ended = Q(**{f"{prefix}end_date": None}) | Q(**{f"{prefix}end_date__gt": day})
    return Q(**{f"{prefix}start_date__lte": day}) & has_not_ended


class PointPeriod(Scoped):
    """The base of rows that hold for a point from ``start_date`` to the day before ``end_date``, if any."""

    start_date = models.DateField(_("first day"))
    end_date = models.DateField(
        _("first day after it"), null=True, blank=True, help_text=_("Empty while it lasts.")
    )

    class Meta:
        abstract = True

    @property
    def last_date(self) -> date | None:
        return self.end_date and self.end_date - ONE_DAY

    def covers(self, day: date) -> bool:
        return self.start_date <= day < (self.end_date or date.max)


def period_constraints(singular: str, plural: str) -> list[models.BaseConstraint]:
    return [
        models.CheckConstraint(
            name=f"{singular}_ends_after_it_starts",
            condition=Q(end_date=None) | Q(end_date__gt=F("start_date")),
            violation_error_message=_("The period must end after it starts."),
        ),
        NoOverlapPerPoint(name=f"{plural}_do_not_overlap"),
    ]


class Supply(PointPeriod):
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
    balance_group = models.ForeignKey(
        BalanceGroup, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("balance group")
    )

    class Meta:
        verbose_name = _("supply period")
        verbose_name_plural = _("supply periods")
        constraints = period_constraints("supply", "supplies")

    def __str__(self) -> str:
        return f"{self.point}: {self.supplier}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_REGISTRY):
            return EVERY_ROW
        return Q(point__operator=actor.participant) if actor.side is Side.OPERATOR else own_supplies(actor)
