"""Queries on price lists."""

from collections import defaultdict

from participants.models import Participant
from tariffs.models import TariffVersion
from tariffs.pricing.inputs import PriceList, Version


def price_list(operator: Participant) -> PriceList:
    """Return all of the operator's tariffs, as pricing takes them."""
    tariffs: defaultdict[str, list[Version]] = defaultdict(list)
    for version in (
        TariffVersion.objects.filter(operator=operator).order_by("start_date").prefetch_related("items")
    ):
        items = tuple(item.for_pricing() for item in version.items.all())
        tariffs[version.name].append(Version(version.start_date, items))
    return dict(tariffs)
