"""Queries on price lists."""

from collections import defaultdict
from datetime import date
from itertools import groupby

from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery

from participants.actors import Actor
from participants.models import Participant
from tariffs.models import TariffItem, TariffVersion, Terms
from tariffs.pricing.inputs import PriceList, Version


def price_list(operator: Participant) -> PriceList:
    """Return all of the operator's tariffs by name, as pricing takes them.

    It is one query, so a billing run never sees half of a change that is being saved.
    """
    items = TariffItem.objects.filter(version__operator=operator).select_related("version")
    tariffs: defaultdict[str, list[Version]] = defaultdict(list)
    for version, own in groupby(items.order_by("version__start_date", "version", "pk"), lambda i: i.version):
        tariffs[version.name].append(Version(version.start_date, tuple(item.for_pricing() for item in own)))
    return dict(sorted(tariffs.items()))


def operators_with_prices() -> QuerySet[Participant]:
    """Return the operators that have a price list, each with its ``tariff_count``."""
    versions = TariffVersion.objects.filter(operator=OuterRef("pk"))
    count = versions.values("operator").annotate(count=Count("name", distinct=True)).values("count")
    return (
        Participant.objects.filter(Exists(versions)).annotate(tariff_count=Subquery(count)).order_by("name")
    )


def point_counts(actor: Actor, *, day: date) -> dict[str, int]:
    """Return how many of the actor's OOM have each tariff in their terms on the day."""
    begun = Terms.visible_to(actor).filter(start_date__lte=day)
    later = begun.filter(point=OuterRef("point"), start_date__gt=OuterRef("start_date"))
    return dict(begun.filter(~Exists(later)).values_list("tariff").annotate(Count("pk")))
