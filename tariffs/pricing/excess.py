"""Finds by how much an OOM's power went over its reserved capacity, once for each month and supplier."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from tariffs.pricing import reasons
from tariffs.pricing.curves import Curves, start_of
from tariffs.pricing.explanation import Peak, days_of
from tariffs.pricing.inputs import Basis, PointTerms, PricedItem, PriceList
from tariffs.pricing.reasons import CannotPriceError
from tariffs.pricing.spans import Span, cut
from tsvd import Period, format_number
from tsvd.units import QUARTERS_AN_HOUR

# The rates of one consumption add up. Any other two registers may measure the same energy twice.
_RATE = re.compile(r"(^|[_ -])[VN]T$|\b1\.8\.[1-9]\b")


@dataclass(frozen=True, slots=True)
class MonthlyCharge:
    """An item that is due for one month, with every span of the supplier's days in which a tariff has it."""

    # The invoice's days in that month.
    period: Period
    spans: list[tuple[Span, PricedItem]]


class Excess(NamedTuple):
    """A span's highest power. ``kw`` is negative if it stayed below the capacity."""

    kw: Decimal
    capacity_kw: Decimal
    peak: Peak


def charges_due(
    period: Period, supplied: Sequence[Period], terms: Sequence[PointTerms], price_list: PriceList
) -> Iterator[MonthlyCharge]:
    """Yield the charges of each month in which this invoice has the supplier's last day.

    So of a supplier's two invoices in one month, the later one bills the excess of both.
    """
    if not any(
        item.basis is Basis.EXCESS
        for tariff in {each.tariff for each in terms}
        for version in price_list.get(tariff, ())
        for item in version.items
    ):
        return
    all_days = sorted([*supplied, *period.without(supplied)])
    for month in period.months():
        runs = [days for each in all_days if (days := each.shared_with(month))]
        billed = period.shared_with(month)
        if billed is None or runs[-1].end_date > period.end_date:
            continue
        by_item = defaultdict(list)
        for days in runs:
            for span in cut(days, terms, price_list)[0]:
                for item in span.version.items:
                    if item.basis is Basis.EXCESS:
                        by_item[item.item, item.sub_item, item.register].append((span, item))
        for spans in by_item.values():
            yield MonthlyCharge(billed, spans)


def excess_in(span: Span, item: PricedItem, charge: MonthlyCharge, curves: Curves) -> Excess:
    """Compare a span's highest quarter-hour with the capacity that was reserved then."""
    capacity_kw = span.terms.capacity_kw
    if capacity_kw is None:
        raise CannotPriceError(reasons.NO_CAPACITY)
    names = [name for name in curves.active if name == item.register] if item.register else curves.consumed
    if len(names) > 1 and not all(map(_RATE.search, names)):
        raise CannotPriceError(reasons.SEVERAL_CURVES, present=", ".join(names))
    values = curves.values(names, span.period)
    if values is None:
        raise CannotPriceError(reasons.NO_INTERVALS, days=span.period)
    highest = max(values)
    kw = highest * QUARTERS_AN_HOUR
    peak = Peak(
        at=start_of(span.period, values.index(highest)).isoformat(timespec="minutes"),
        kw=format_number(kw),
        searched=[days_of(each.period) for each, _ in charge.spans],
    )
    return Excess(kw - capacity_kw, capacity_kw, peak)
