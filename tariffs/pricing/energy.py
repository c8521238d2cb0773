"""Shares the readings out among the spans, and adds the transformer's losses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from tariffs.pricing import reasons
from tariffs.pricing.curves import Curves
from tariffs.pricing.explanation import ReadingUsed, RegisterUsed, Split, days_of
from tariffs.pricing.inputs import Basis, PricedItem
from tariffs.pricing.reasons import CannotPriceError
from tariffs.pricing.spans import Span
from tariffs.pricing.units import base_of, to_whole
from tsvd import Period, Reading, format_number, registers

_ZERO = Decimal(0)


@dataclass(slots=True)
class Consumption:
    """One register's consumption in one span, over all its meters. Active energy is in kWh."""

    register: str
    unit: str
    is_energy: bool
    measured: Decimal = _ZERO
    losses: Decimal | None = None
    readings: list[ReadingUsed] = field(default_factory=list)

    @property
    def total(self) -> Decimal:
        return self.measured + (self.losses or _ZERO)

    def explained(self) -> RegisterUsed:
        used = RegisterUsed(
            register=self.register,
            unit=self.unit,
            readings=self.readings,
            is_energy=self.is_energy,
            measured=format_number(self.measured),
            total=format_number(self.total),
        )
        if self.losses is not None:
            used["losses"] = format_number(self.losses)
        return used


def consumption_by_span(
    spans: Sequence[Span], readings: Sequence[Reading], curves: Curves
) -> list[list[Consumption]]:
    """Return each span's registers, in the readings' order."""
    by_span: list[dict[tuple[str, str, bool], Consumption]] = [{} for _ in spans]
    for reading in readings:
        unit, size = base_of(reading.unit)
        key = (reading.register, unit, registers.counts_as_energy(reading, readings))
        parts = {
            index: days
            for index, span in enumerate(spans)
            if (days := span.period.shared_with(reading.period))
        }
        for index, (quantity, split) in zip(parts, _shares(reading, [*parts.values()], curves), strict=True):
            consumption = by_span[index].setdefault(key, Consumption(*key))
            consumption.measured += quantity * size
            consumption.readings.append(_explained(reading, split))
    for span, found in zip(spans, by_span, strict=True):
        if percent := span.terms.losses_percent:
            for each in found.values():
                if _is_drawn(each.register, each.unit):
                    each.losses = to_whole(each.measured * percent / 100)
    return [list(found.values()) for found in by_span]


def energy_for(item: PricedItem, span: Span, consumed: Sequence[Consumption]) -> Decimal:
    """Return the kWh or kVArh that an item bills in a span."""
    billed = [
        each for each in consumed if (each.register == item.register if item.register else each.is_energy)
    ]
    if not billed and item.register and consumed:
        present = ", ".join(dict.fromkeys(each.register for each in consumed))
        raise CannotPriceError(reasons.NO_REGISTER, register=item.register, present=present)
    if not billed:
        raise CannotPriceError(reasons.NO_READINGS, days=span.period)
    unit, _ = base_of(item.unit)
    # A register may show its highest power beside its energy, under the same name.
    if fitting := [each.total for each in billed if each.unit == unit]:
        return sum(fitting, _ZERO)
    raise CannotPriceError(
        reasons.WRONG_UNIT, unit=reasons.symbol(item.unit), measured=reasons.symbol(billed[0].unit)
    )


def unpriced_registers(span: Span, consumed: Sequence[Consumption]) -> list[str]:
    """Return the registers of the span's energy that no item bills, by itself or within a total."""
    named = {item.register for item in span.version.items if item.basis is Basis.ENERGY}
    if "" in named:
        return []
    return [
        each.register
        for each in consumed
        if each.is_energy
        and each.register not in named
        and not any(registers.is_total_of(name, each.register) for name in named)
    ]


def _is_drawn(register: str, unit: str) -> bool:
    """Whether the register measures active energy taken from the system, as a rate or as a total."""
    return base_of(unit)[0] == "KWH" and not registers.is_feed_in(register)


def _shares(
    reading: Reading, parts: Sequence[Period], curves: Curves
) -> Iterator[tuple[Decimal, Split | None]]:
    """Yield each part's share in the consumption, in whole kWh or kVArh. The last takes the rest."""
    if len(parts) == 1:
        yield reading.consumption, None
        return
    by: Literal["days", "intervals"] = "intervals"
    if not (weights := _curve_sums(reading, parts, curves)):
        by, weights = "days", [Decimal(part.days) for part in parts]
    whole, earlier, (_, size) = sum(weights, _ZERO), _ZERO, base_of(reading.unit)
    for number, weight in enumerate(weights, start=1):
        is_last = number == len(weights)
        rest = reading.consumption - earlier
        rounded = to_whole(reading.consumption * size * weight / whole) / size
        # Parts that are all rounded up would leave the last one below zero.
        share = rest if is_last else min(rounded, rest, key=abs)
        split = Split(
            by=by, part=format_number(weight), whole=format_number(whole), quantity=format_number(share)
        )
        if is_last:
            split["earlier"] = format_number(earlier)
        earlier += share
        yield share, split


def _curve_sums(reading: Reading, parts: Sequence[Period], curves: Curves) -> list[Decimal]:
    """Return the quarter-hours' sum in each part, or nothing if no complete curve gives a proportion.

    The register's own curve comes first. A rate that has none follows the OOM's whole consumption.
    """
    for names in ([reading.register], curves.consumed if _is_drawn(reading.register, reading.unit) else []):
        sums = [sum(values, _ZERO) for part in parts if (values := curves.values(names, part))]
        if len(sums) == len(parts) and min(sums, default=_ZERO) >= 0 and any(sums):
            return sums
    return []


def _explained(reading: Reading, split: Split | None) -> ReadingUsed:
    used = ReadingUsed(
        meter=reading.meter,
        days=days_of(reading.period),
        unit=reading.unit,
        consumption=format_number(reading.consumption),
    )
    if reading.opening is not None and reading.closing is not None:
        used["states"] = [
            format_number(each) for each in (reading.opening, reading.closing, reading.multiplier)
        ]
        if not reading.follows_from_states:
            used["is_stated"] = True
    if split:
        used["split"] = split
    return used
