"""Which consumer, and of which category, a metering point has over time."""

from collections.abc import Mapping
from datetime import date, datetime

from django.db import models
from django.db.models import Exists, OuterRef, Q, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from consumers.models.consumers import Consumer
from consumers.models.points import MeteringPoint, PointPeriod, Supply, period_constraints, sees_all_periods
from participants.actors import Actor
from participants.models import Participant, User
from participants.scoping import Scoped
from tsvd import ConsumerCategory, Side, Text

# The empty code stands for no category. The Slovak names are those that OKTE prescribes.
CATEGORY_NAMES: Mapping[str, Text] = {
    ConsumerCategory.HOUSEHOLD.value: Text(en="Household", sk="Domácnosť"),
    ConsumerCategory.UP_TO_30_MWH.value: Text(
        en="Consumer of at most 30 000 kWh a year",
        sk="Odberateľ s ročným odberom elektriny najviac 30 000 kWh",
    ),
    ConsumerCategory.SOCIAL_FACILITY.value: Text(
        en="Operator of a social facility", sk="Odberateľ prevádzkujúci sociálne zariadenie"
    ),
    ConsumerCategory.OTHER.value: Text(en="Other consumer", sk="Iný typ odberateľa"),
    "": Text(en="Not given", sk="Nezadané"),
}


class _Announcement(Scoped):
    """The fields shared by current and former assignments: what a supplier announced, and when."""

    category = models.CharField(_("category"), max_length=20, blank=True)
    consumer = models.ForeignKey(
        Consumer, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("consumer")
    )
    supplier = models.ForeignKey(
        Participant, models.PROTECT, related_name="+", db_index=False, verbose_name=_("supplier")
    )
    announced_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", db_index=False, verbose_name=_("user")
    )
    announced_at = models.DateTimeField(_("announced"))
    is_late = models.BooleanField(_("late"))

    ANNOUNCED = ("category", "consumer_id", "supplier_id", "announced_by_id", "announced_at", "is_late")

    class Meta:
        abstract = True

    @property
    def category_name(self) -> Text:
        return CATEGORY_NAMES[self.category]


class Assignment(PointPeriod, _Announcement):
    """A point's consumer and category for a period.

    It lasts until the point's next assignment, or until the supplier that announced it stops supplying.
    """

    point = models.ForeignKey(
        MeteringPoint, models.PROTECT, related_name="assignments", verbose_name=_("metering point")
    )

    class Meta:
        verbose_name = _("assignment")
        verbose_name_plural = _("assignments")
        indexes = [
            # This category is too rare to find by scanning the points, and so nearly free to index.
            models.Index(
                fields=["category"], condition=Q(category="social_facility"), name="social_facilities"
            )
        ]
        constraints = period_constraints("assignment", "assignments")

    def __str__(self) -> str:
        return f"{self.point}: {self.start_date}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if sees_all_periods(actor):
            return Q(point__in=MeteringPoint.visible_to(actor))
        overlapping = Supply.visible_to(actor).filter(
            Q(end_date=None) | Q(end_date__gt=OuterRef("start_date")),
            point=OuterRef("point"),
            start_date__lt=Coalesce(OuterRef("end_date"), Value(date.max)),
        )
        return Q(Exists(overlapping))


class FormerAssignment(_Announcement):
    """An assignment that was replaced or withdrawn, as it was announced."""

    class Reason(models.TextChoices):
        REPLACED = "replaced", _("Replaced by another of the same date")
        WITHDRAWN = "withdrawn", _("Withdrawn by the supplier")
        SUPPLY_CHANGED = "supply_changed", _("Withdrawn by a change of supply")

    point = models.ForeignKey(MeteringPoint, models.PROTECT, related_name="+")
    start_date = models.DateField()
    reason = models.CharField(max_length=20, choices=Reason)
    removed_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.point}: {self.start_date}"

    @classmethod
    def of(cls, assignment: Assignment, reason: Reason, *, now: datetime) -> "FormerAssignment":
        kept = {name: getattr(assignment, name) for name in ("point_id", "start_date", *cls.ANNOUNCED)}
        return cls(reason=reason, removed_at=now, **kept)

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if sees_all_periods(actor):
            return Q(point__in=MeteringPoint.visible_to(actor))
        return Q(supplier=actor.participant) if actor.side is Side.SUPPLIER else None
