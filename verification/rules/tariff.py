"""Works out what an OOM's tariff bills under each item, from the same parts as the billing run's pricing.

Unlike the run, it goes on where one item cannot be priced: that item's quantity is then unknown.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

import tsvd
from tariffs.pricing import Basis, DayCount, PricedItem
from tariffs.pricing.curves import Curves
from tariffs.pricing.energy import Consumption, consumption_by_span, energy_for
from tariffs.pricing.excess import charges_due
from tariffs.pricing.invoice import size_from_terms
from tariffs.pricing.reasons import CannotPriceError
from tariffs.pricing.spans import Span, months_of
from verification.rules.lines import ZERO, Code, JudgedLine, comparable
from verification.rules.subjects import SupplyAndTerms

# Other systems round a part of a month, to three places at the coarsest.
_ROUNDING_OF_MONTHS = Decimal("0.0005")


@dataclass(slots=True, eq=False)
class DueItem:
    """What one item of the tariff bills in one span. Quantities and the price are for ``base_unit``."""

    item: PricedItem
    tariff: str
    period: tsvd.Period
    base_unit: str
    price: Decimal
    # By each way of counting days. Empty if the quantity is unknown.
    quantities: dict[DayCount, Decimal]
    tolerance: Decimal = ZERO
    # The registers whose consumption it bills, and the losses within its quantity.
    registers: Sequence[str] = ()
    losses: Decimal = ZERO

    @property
    def quantity(self) -> Decimal:
        return self.quantities[DayCount.OF_MONTH]


@dataclass(slots=True)
class Charged:
    """An invoice's lines for one item, with what the tariff bills under it. That is empty if it lacks it."""

    lines: list[JudgedLine]
    dues: list[DueItem]

    @property
    def is_energy(self) -> bool:
        return self.is_comparable and all(each.item.basis is Basis.ENERGY for each in self.dues)

    @property
    def is_comparable(self) -> bool:
        """Whether the lines are in the tariff's kind of unit."""
        return bool(self.dues) and self.dues[0].base_unit == self.lines[0].base_unit

    @property
    def is_known(self) -> bool:
        return all(each.quantities for each in self.dues)

    def dues_of(self, line: JudgedLine) -> list[DueItem]:
        """Return what is due on the line's days. Of several for the same days, the price picks one."""
        dues = [each for each in self.dues if each.period.overlaps(line.period)]
        if len({each.period for each in dues}) == len(dues):
            return dues
        price = min((each.price for each in dues), key=lambda each: abs(each * line.size - line.price))
        return [each for each in dues if each.price == price]

    def by_line(self, day_count: DayCount = DayCount.OF_MONTH) -> list[Decimal] | None:
        """Return each line's quantity, or None if the lines are not cut as the tariff's spans are."""
        own = [self.dues_of(line) for line in self.lines]
        taken = [due for dues in own for due in dues]
        if len(taken) != len(set(taken)) or len(taken) != len(self.dues):
            return None
        return [sum((due.quantities[day_count] for due in dues), ZERO) for dues in own]


def charged(
    lines: Sequence[JudgedLine],
    *,
    period: tsvd.Period,
    spans: Sequence[Span],
    facts: SupplyAndTerms,
    readings: Sequence[tsvd.Reading],
    series: Sequence[tsvd.Series],
) -> list[Charged]:
    """Group the lines of the spans' days by item, each with what is due under it."""
    dues: defaultdict[Code, list[DueItem]] = defaultdict(list)
    is_whole = sum(each.period.days for each in spans) == period.days
    for due in _dues(period, spans, facts, readings, series):
        if not is_whole:
            # The lines also bill days whose terms are not the supplier's to know.
            due.quantities = {}
        dues[due.item.item, due.item.sub_item].append(due)
    groups: defaultdict[tuple[Code, str], list[JudgedLine]] = defaultdict(list)
    for line in lines:
        if any(line.period.overlaps(each.period) for each in spans):
            groups[_code_in(line.code, dues), line.base_unit].append(line)
    return [
        Charged(own, [each for each in dues.get(code, ()) if each.base_unit == unit] or dues.get(code, []))
        for (code, unit), own in groups.items()
    ]


def _code_in(code: Code, dues: dict[Code, list[DueItem]]) -> Code:
    """Return the tariff's code for a line. An additional code that only one of them has is no other item."""
    if code in dues:
        return code
    alike = [each for each in dues if each[0] == code[0] and not (each[1] and code[1])]
    return alike[0] if len(alike) == 1 else code


def _dues(
    period: tsvd.Period,
    spans: Sequence[Span],
    facts: SupplyAndTerms,
    readings: Sequence[tsvd.Reading],
    series: Sequence[tsvd.Series],
) -> Iterator[DueItem]:
    rows = [each for each in readings if any(each.period.overlaps(span.period) for span in spans)]
    for span, consumed in zip(spans, consumption_by_span(spans, rows, Curves(series)), strict=True):
        for item in span.version.items:
            due = _due(item, span, period if item.basis is Basis.EXCESS else span.period)
            with suppress(CannotPriceError):
                if item.basis is Basis.ENERGY:
                    _measure(due, span, consumed)
                elif item.basis is not Basis.EXCESS:
                    _count_months(due, span, period)
            yield due
    # A month's excess has the price of its peak's day, which may lie before the invoice.
    for charge in charges_due(period, facts.supplied or (), facts.terms, facts.price_list):
        yield from (_due(item, span, period) for span, item in charge.spans if facts.own_days(span.period))


def _due(item: PricedItem, span: Span, period: tsvd.Period) -> DueItem:
    base_unit, size = comparable(item.unit)
    return DueItem(item, span.terms.tariff, period, base_unit, item.price / size, {})


def _measure(due: DueItem, span: Span, consumed: Sequence[Consumption]) -> None:
    register = due.item.register
    due.quantities = dict.fromkeys(DayCount, energy_for(due.item, span, consumed))
    billed = [each for each in consumed if (each.register == register if register else each.is_energy)]
    due.registers = [each.register for each in billed]
    due.losses = sum((each.losses or ZERO for each in billed), ZERO)


def _count_months(due: DueItem, span: Span, period: tsvd.Period) -> None:
    size = size_from_terms(due.item, span.terms)
    for day_count in DayCount:
        months = months_of(span.period, period, day_count).total
        due.quantities[day_count] = size * months.numerator / months.denominator
        if months.denominator > 1:
            due.tolerance = size * _ROUNDING_OF_MONTHS
