"""A year's consumption of the points that a supplier serves, and of their consumers."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from complaints.models import Wanted
from consumers.models import Assignment
from consumers.models.points import covering
from consumers.selectors.names import consumer_name
from participants.actors import Actor
from reports.selectors.completeness import CODES, arrived
from tsvd import ConsumerCategory

LIMIT_KWH = Decimal(30_000)

_SMALL = Q(category=ConsumerCategory.UP_TO_30_MWH.value)


def _served(actor: Actor, *, year: int, today: date) -> QuerySet[Any]:
    """Return today's assignments, with the ``kwh`` of the point's readings that end in the year."""
    own = Assignment.visible_to(actor).filter(supplier=actor.participant)
    of_another_consumer = own.filter(
        Q(end_date=None) | Q(end_date__gte=OuterRef("end_date")),
        Q(consumer__lt=OuterRef(OuterRef("consumer"))) | Q(consumer__gt=OuterRef(OuterRef("consumer"))),
        point=OuterRef(OuterRef("point")),
        start_date__lt=OuterRef("end_date"),
    )
    readings = arrived(actor).filter(
        ~Exists(of_another_consumer),
        point_eic=OuterRef("point__eic"),
        transaction__in=CODES[Wanted.READINGS],
        end_date__gt=date(year, 1, 1),
        end_date__lte=date(year + 1, 1, 1),
    )
    kwh = readings.values("point_eic").annotate(total=Sum("energy_kwh")).values("total")
    return own.filter(covering(today)).annotate(kwh=Subquery(kwh))


def points(actor: Actor, *, year: int, today: date) -> QuerySet[Any]:
    """Return today's assignments with ``total_kwh``: the consumer's, or the point's own if it has none."""
    served = _served(actor, year=year, today=today)
    totals = served.filter(consumer=OuterRef("consumer")).values("consumer").annotate(total=Sum("kwh"))
    found: QuerySet[Any] = served.annotate(
        total_kwh=Coalesce(Subquery(totals.values("total")), "kwh"), consumer_name=consumer_name()
    ).select_related("point", "consumer")
    return found.order_by("point__eic")


def contradicted(found: QuerySet[Any]) -> QuerySet[Any]:
    """Keep the rows whose consumption exceeds the limit of their category.

    The limit is on all that a consumer takes, not on each of its points.
    """
    return found.filter(_SMALL, total_kwh__gt=LIMIT_KWH)


def consumers(actor: Actor, *, year: int, today: date) -> QuerySet[Any]:
    """Return each consumer's yearly total and counts of points, the largest total first."""
    totals: QuerySet[Any] = (
        _served(actor, year=year, today=today)
        .exclude(consumer=None)
        .values("consumer__eic", "consumer__number", name=consumer_name())
        .annotate(
            points=Count("pk"), read=Count("kwh"), small=Count("pk", filter=_SMALL), total_kwh=Sum("kwh")
        )
    )
    return totals.order_by(F("total_kwh").desc(nulls_last=True), "consumer__eic")
