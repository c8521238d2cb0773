"""What the hub needs of the registry to check and route messages, for many points at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from consumers.models import MeteringPoint
from core.batches import batched
from core.bulk import among
from tsvd import Period


@dataclass(slots=True)
class PointRecord:
    operator: str
    supplies: list[tuple[str, Period]] = field(default_factory=list)

    def suppliers_within(self, period: Period) -> set[str]:
        return {supplier for supplier, span in self.supplies if span.overlaps(period)}

    def days_without_supplier(self, period: Period) -> list[Period]:
        return period.without(span for _, span in self.supplies)

    def supplier_throughout(self, period: Period) -> str | None:
        """Return the one supplier of every day of ``period``, or None if there is a change or a gap in it."""
        suppliers = self.suppliers_within(period)
        return suppliers.pop() if len(suppliers) == 1 and not self.days_without_supplier(period) else None


def point_records(eics: Iterable[str]) -> dict[str, PointRecord]:
    """Return the operator and the supplies of each registered point among ``eics``.

    The query is unscoped: callers give verdicts and show no other participant's record.
    """
    records: dict[str, PointRecord] = {}
    for batch in batched(set(eics)):
        rows = MeteringPoint.unscoped.filter(eic__in=among(batch)).values_list(
            "eic", "operator__eic", "supplies__supplier__eic", "supplies__start_date", "supplies__end_date"
        )
        for eic, operator, supplier, start_date, end_date in rows:
            record = records.setdefault(eic, PointRecord(operator))
            if supplier:
                record.supplies.append((supplier, Period(start_date, end_date or date.max)))
    return records
