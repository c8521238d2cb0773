"""The points that an actor may see, joined to what holds for each on a day."""

from datetime import date
from typing import Any

from django.db.models import F, FilteredRelation, Q, QuerySet

from consumers.models import MeteringPoint
from consumers.models.points import covering, own_supplies, sees_all_periods
from participants.actors import Actor
from participants.scoping import EVERY_ROW


def own_on_the_day(actor: Actor) -> Q:
    """Return a filter for the rows of ``joined_on`` whose supply and assignment the actor may see."""
    return EVERY_ROW if sees_all_periods(actor) else own_supplies(actor, "its_") or ~EVERY_ROW


def joined_on(actor: Actor, day: date, *, with_others: bool, ids: range | None) -> QuerySet[Any]:
    """Return the actor's points, each joined to its ``supply`` and ``assignment`` on ``day``.

    Without ``with_others``, only those that match ``own_on_the_day`` are returned.
    """
    # An own supply on the day is narrower than the scope. Given both, the database expects far too few rows.
    is_narrower = not (with_others or sees_all_periods(actor))
    points: QuerySet[Any] = MeteringPoint.unscoped.all() if is_narrower else MeteringPoint.visible_to(actor)

    def joined(name: str) -> FilteredRelation:
        return FilteredRelation(name, condition=covering(day, f"{name}__") & within(ids, f"{name}__point"))

    # Each filter on a filtered relation would join it again, so the filters go by these names.
    points = points.annotate(supply=joined("supplies"), assignment=joined("assignments")).alias(
        its_supplier=F("supply__supplier"),
        its_balance_group=F("supply__balance_group"),
        its_category=F("assignment__category"),
        its_consumer_id=F("assignment__consumer"),
        its_supplier_id=F("assignment__supplier"),
    )
    return points.filter(within(ids, "pk"), Q() if with_others else own_on_the_day(actor))


def within(ids: range | None, field: str) -> Q:
    """Return a filter that keeps ``field`` within ``ids``.

    The database does not carry a range across a join, so each table needs its own.
    """
    return Q(**{f"{field}__gte": ids.start, f"{field}__lt": ids.stop}) if ids is not None else Q()
