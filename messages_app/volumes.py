"""Counts messages and adds up those in force, for the lists and for the volumes report."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Count, QuerySet, Value
from django.db.models.expressions import Combinable

import tsvd
from core import sums
from messages_app.models import Validity

_COUNTS = Validity.IN_FORCE.condition


@dataclass
class Volume:
    messages: int = 0
    in_force: int = 0
    net_amount: Decimal | None = None
    energy_kwh: Decimal | None = None


@dataclass(frozen=True)
class SearchTotals:
    """How many messages a search finds, and the sums of each family and currency among them."""

    count: int
    sums: list[tuple[tsvd.Transaction, str, Volume]]


def found_in(messages: QuerySet[Any]) -> SearchTotals:
    volumes = volumes_by(messages, Value(""))
    totals = [
        (tsvd.TRANSACTIONS[family], currency, volume)
        for (_key, family, currency), volume in volumes.items()
        if volume.net_amount is not None or volume.energy_kwh is not None
    ]
    return SearchTotals(sum(volume.messages for volume in volumes.values()), totals)


def volumes_by(found: QuerySet[Any], key: Combinable) -> dict[tuple[str, str, str], Volume]:
    """Return the totals by the key's value, the family and the currency, which must not be mixed."""
    groups = (
        found.order_by()
        .values("transaction", "currency", key=key)
        .annotate(
            messages=Count("pk"),
            in_force=Count("pk", filter=_COUNTS),
            **sums.in_parts("net_amount", where=_COUNTS),
            **sums.in_parts("energy_kwh", where=_COUNTS),
        )
    )
    totals: dict[tuple[str, str, str], Volume] = defaultdict(Volume)
    for group in groups:
        kind = tsvd.TRANSACTIONS[group["transaction"]]
        volume = totals[group["key"], kind.family, group["currency"]]
        volume.messages += group["messages"]
        volume.in_force += group["in_force"]
        if group["currency"]:
            volume.net_amount = (volume.net_amount or 0) + sums.total(group, "net_amount", places=2)
        if kind.content is tsvd.Content.READINGS:
            volume.energy_kwh = (volume.energy_kwh or 0) + sums.total(group, "energy_kwh", places=3)
    return dict(sorted(totals.items()))
