"""Prices one invoice's period."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.pricing import reasons
from tariffs.pricing.curves import Curves
from tariffs.pricing.energy import Consumption, consumption_by_span, energy_for, unpriced_registers
from tariffs.pricing.excess import MonthlyCharge, charges_due, excess_in
from tariffs.pricing.explanation import Explanation, LineExplained, SpanExplained, days_of
from tariffs.pricing.inputs import Basis, DayCount, PointTerms, PricedItem, PriceList
from tariffs.pricing.reasons import CannotPriceError
from tariffs.pricing.spans import Span, cut, months_of
from tariffs.pricing.units import UNITS_OF_BASIS, base_of, to_six_places
from tsvd import Finding, InvoiceLine, Period, Reading, Series, format_number, line_amount
from tsvd.arithmetic import exact
from tsvd.grammar.common import QUANTITY

# A message's amounts have 18 digits. Two are cents, and two are left for the totals.
_TOO_LARGE_AN_AMOUNT = Decimal(10) ** 14
# The field of the terms by which each of these bases is billed, and the reason if it is empty.
_FROM_TERMS = {
    Basis.BREAKER: ("amperes", reasons.NO_BREAKER),
    Basis.CAPACITY: ("capacity_kw", reasons.NO_CAPACITY),
    Basis.TRANSFORMER: ("transformer_kva", reasons.NO_TRANSFORMER),
}


@dataclass(frozen=True, slots=True)
class Priced:
    """An invoice's lines. One that is for the invoice's whole period has no period of its own."""

    lines: tuple[InvoiceLine, ...]
    explanation: Explanation

    @property
    def net(self) -> Decimal:
        """The amount without VAT."""
        return sum((line.amount for line in self.lines if line.amount), Decimal("0.00"))


@dataclass(frozen=True, slots=True)
class Unpriced:
    """Every reason why there can be no invoice. Each one's ``cause`` names an entry of ``reasons``."""

    reasons: tuple[Finding, ...]


def price(
    *,
    period: Period,
    terms: Sequence[PointTerms],
    price_list: PriceList,
    readings: Sequence[Reading] = (),
    intervals: Sequence[Series] = (),
    day_count: DayCount = DayCount.OF_MONTH,
    supplied: Sequence[Period] = (),
    is_unmetered: bool = False,
) -> Priced | Unpriced:
    """Price one OOM's period for one supplier.

    ``terms`` are the OOM's whole history, the oldest first. ``intervals`` are the series of this supplier's
    890s in force, in the order of issue; ``intervals_needed`` tells for which days. ``supplied`` is all the
    days on which this supplier supplies the OOM, and decides which of its invoices bills a month's excess.
    """
    spans, faults = cut(period, terms, price_list)
    if not readings and not is_unmetered:
        faults.append(reasons.NO_READINGS.error(days=period))
    faults += [
        reasons.READING_OUTSIDE.error(register=each.register, days=each.period)
        for each in readings
        if not each.period.overlaps(period)
    ]
    if faults:
        return Unpriced(tuple(faults))
    draft, curves = _Draft(period, day_count, has_readings=bool(readings)), Curves(intervals)
    with exact():
        for span, consumed in zip(spans, consumption_by_span(spans, readings, curves), strict=True):
            draft.add_span(span, consumed)
        for charge in charges_due(period, supplied, terms, price_list):
            draft.add_excess(charge, curves)
    if not draft.lines and not draft.faults:
        draft.faults.append(reasons.NO_PRICE.error(tariff=spans[0].terms.tariff, days=period))
    if draft.faults:
        return Unpriced(tuple(dict.fromkeys(draft.faults)))
    return Priced(tuple(draft.lines), Explanation(spans=draft.explained))


def intervals_needed(
    *, period: Period, terms: Sequence[PointTerms], price_list: PriceList, supplied: Sequence[Period] = ()
) -> Period | None:
    """Return the days whose quarter-hours can change the price, so that no others need be read."""
    days = [span.period for due in charges_due(period, supplied, terms, price_list) for span, _ in due.spans]
    if len(cut(period, terms, price_list)[0]) > 1:
        days.append(period)
    return Period(min(days).start_date, max(each.end_date for each in days)) if days else None


class _Draft:
    """Collects an invoice's lines with their explanations, and the reasons of the items that give none."""

    def __init__(self, period: Period, day_count: DayCount, *, has_readings: bool) -> None:
        self._period, self._day_count, self._has_readings = period, day_count, has_readings
        self.lines: list[InvoiceLine] = []
        self.explained: list[SpanExplained] = []
        self.faults: list[Finding] = []

    def add_span(self, span: Span, consumed: Sequence[Consumption]) -> None:
        explained = self._open(span, span.period)
        if consumed:
            explained["registers"] = [each.explained() for each in consumed]
            if span.terms.losses_percent:
                explained["losses_percent"] = format_number(span.terms.losses_percent)
        for item in span.version.items:
            try:
                if item.basis is Basis.ENERGY:
                    self._need_meter()
                    energy = energy_for(item, span, consumed)
                    self._add_line(item, span.period, energy, base=energy)
                elif item.basis is not Basis.EXCESS:
                    months = months_of(span.period, self._period, self._day_count)
                    explained["months"] = list(months.counted)
                    base = size_from_terms(item, span.terms)
                    quantity = base * months.total.numerator / months.total.denominator
                    self._add_line(item, span.period, quantity, base=base)
            except CannotPriceError as error:
                self._refuse(error, span, item)
        self.faults += [
            reasons.REGISTER_NOT_PRICED.error(tariff=span.terms.tariff, register=register)
            for register in unpriced_registers(span, consumed)
        ]

    def add_excess(self, charge: MonthlyCharge, curves: Curves) -> None:
        """Bill the month's largest excess, at the price of the day on which it happened."""
        found = []
        for span, item in charge.spans:
            try:
                self._need_meter()
                found.append((excess_in(span, item, charge, curves), span, item))
            except CannotPriceError as error:
                self._refuse(error, span, item)
        if len(found) < len(charge.spans):
            return
        excess, span, item = max(found, key=lambda each: each[0].kw)
        self._open(span, charge.period)
        try:
            line = self._add_line(item, charge.period, max(excess.kw, Decimal(0)), base=excess.capacity_kw)
            line["peak"] = excess.peak
        except CannotPriceError as error:
            self._refuse(error, span, item)

    def _open(self, span: Span, period: Period) -> SpanExplained:
        version = span.version.start_date.isoformat()
        self.explained.append(
            SpanExplained(days=days_of(period), tariff=span.terms.tariff, version=version, lines=[])
        )
        return self.explained[-1]

    def _need_meter(self) -> None:
        if not self._has_readings:
            raise CannotPriceError(reasons.UNMETERED_ENERGY)

    def _refuse(self, error: CannotPriceError, span: Span, item: PricedItem) -> None:
        name = f"{item.item} {item.sub_item}".strip()
        self.faults.append(error.cause.error(tariff=span.terms.tariff, item=name, **error.values))

    def _add_line(
        self, item: PricedItem, period: Period, exactly: Decimal, *, base: Decimal
    ) -> LineExplained:
        """Add a line for a quantity that is not yet rounded, nor converted into the item's unit."""
        if item.unit not in (fitting := UNITS_OF_BASIS[item.basis]):
            raise CannotPriceError(
                reasons.WRONG_UNIT, unit=reasons.symbol(item.unit), measured=reasons.symbol(fitting[0])
            )
        spelled = format_number(to_six_places(exactly / base_of(item.unit)[1]))
        quantity = Decimal(spelled)
        amount = line_amount(quantity, item.price)
        if len(spelled) > QUANTITY.length or abs(amount) >= _TOO_LARGE_AN_AMOUNT:
            raise CannotPriceError(reasons.TOO_LARGE)
        self.lines.append(
            InvoiceLine(
                item=item.item,
                sub_item=item.sub_item or None,
                quantity=quantity,
                unit=item.unit,
                period=None if period == self._period else period,
                price=item.price,
                amount=amount,
                vat_rate=item.vat_rate,
            )
        )
        explained = LineExplained(
            item=item.item,
            basis=item.basis.value,
            base=format_number(base),
            quantity=spelled,
            unit=item.unit,
            price=format_number(item.price),
            amount=str(amount),
            vat_rate=format_number(item.vat_rate),
        )
        if item.sub_item:
            explained["sub_item"] = item.sub_item
        if item.register:
            explained["register"] = item.register
        self.explained[-1]["lines"].append(explained)
        return explained


def size_from_terms(item: PricedItem, terms: PointTerms) -> Decimal:
    """Return what an item bills for each month: the amperes, kW or kVA, or 1 for a fixed charge."""
    if item.basis not in _FROM_TERMS:
        return Decimal(1)
    name, cause = _FROM_TERMS[item.basis]
    size: Decimal | None = getattr(terms, name)
    if size is None:
        raise CannotPriceError(cause)
    return size
