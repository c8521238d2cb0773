"""Counts a month's invoices by their pattern of prices, and says which patterns are unusual."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery

from core import bulk
from core.batches import BATCH_SIZE, by_key
from participants.models import Participant
from verification.checking import due
from verification.checking.digests import OUTDATED
from verification.models import CheckedMessage, PricePattern
from verification.rules import PriceTally


@dataclass
class Recount:
    """The patterns of one supplier, operator and month whose unusual prices are not the stored ones."""

    supplier_id: int
    operator_id: int
    month: date
    changed: dict[int, list[list[Any]] | None] = field(default_factory=dict)

    @property
    def patterns(self) -> QuerySet[PricePattern]:
        return PricePattern.unscoped.filter(
            supplier=self.supplier_id, operator=self.operator_id, month=self.month
        )


def recount(supplier: Participant) -> Recount | None:
    """Count one of the supplier's months in which a pattern has changed, if any. It writes nothing."""
    changed = PricePattern.unscoped.filter(supplier=supplier, is_changed=True)
    if not (months := list(changed.values_list("operator", "month")[:1])):
        return None
    result, tally = Recount(supplier.pk, *months[0]), PriceTally()
    counted = _invoices().filter(is_counted=True).values("pattern").annotate(count=Count("*")).values("count")
    for previous, present, count in by_key(
        result.patterns.annotate(count=Subquery(counted)), "previous", "present", "count"
    ):
        tally.add(previous, present, count=count or 0)
    for pk, previous, present, stored in by_key(result.patterns, "pk", "previous", "present", "outliers"):
        if (outliers := [list(each) for each in tally.outliers(previous, present)] or None) != stored:
            result.changed[pk] = outliers
    return result


def store(result: Recount) -> None:
    """Store the count, and make the invoices of the changed patterns due, within the caller's transaction."""
    for pk, outliers in result.changed.items():
        PricePattern.unscoped.filter(pk=pk).update(outliers=outliers)
    invoices = CheckedMessage.unscoped.filter(pattern__in=bulk.among(result.changed))
    invoices.update(digest=OUTDATED)
    points = invoices.values_list("message__point_eic", "message__start_date").iterator(BATCH_SIZE)
    due.add((result.supplier_id, result.operator_id, *each) for each in points)
    changed = result.patterns.filter(is_changed=True)
    changed.filter(~Exists(_invoices())).delete()
    changed.update(is_changed=False)


def _invoices() -> QuerySet[CheckedMessage]:
    return CheckedMessage.unscoped.filter(pattern=OuterRef("pk"))
