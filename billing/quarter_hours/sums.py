"""The readings that are sums of quarter-hours: which are due, and which sent ones no longer hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import tsvd
from billing.quarter_hours.profiles import days_of, runs_of
from messages_app.workbooks.layouts import QUANTITY_LENGTH
from tariffs.pricing.curves import Curves
from tsvd import Period, Reading
from tsvd.periods import ONE_DAY

_KWH = "KWH"
_PLACES = 6


def total(curves: Curves, names: Sequence[str], period: Period) -> Decimal | None:
    """Return the registers' energy in kWh, as a message can hold it, or None if a value is missing."""
    values = curves.values(names, period)
    if values is None:
        return None
    kwh = sum(values, Decimal(0))
    places = min(_PLACES, QUANTITY_LENGTH - len(f"{kwh:.0f}."))
    return Decimal(tsvd.format_number(kwh.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)))


def whole_days(curves: Curves, names: Sequence[str], within: Period) -> list[Period]:
    """Return the runs of days for which all these registers have values."""
    return runs_of(day for day in days_of(within) if curves.values(names, Period(day, day + ONE_DAY)))


def readings_for(curves: Curves, names: Sequence[str], period: Period) -> Iterator[Reading]:
    for name in names:
        if (kwh := total(curves, [name], period)) is not None:
            yield Reading(
                meter=None,
                register=name,
                unit=_KWH,
                period=period,
                opening=None,
                closing=None,
                consumption=kwh,
            )


def is_a_sum(reading: Reading, names: Sequence[str]) -> bool:
    """Return whether the reading is of one of these registers, and no meter's states gave it."""
    has_states = reading.meter or reading.opening is not None or reading.closing is not None
    return not has_states and reading.unit == _KWH and reading.register in names


def summed_anew(readings: Sequence[Reading], curves: Curves, names: Sequence[str]) -> tuple[Reading, ...]:
    """Return the readings with each sum as the curves now give it. The others stay as they are."""
    totals = (
        total(curves, [each.register], each.period) if is_a_sum(each, names) else None for each in readings
    )
    return tuple(
        each if kwh is None else replace(each, consumption=kwh)
        for each, kwh in zip(readings, totals, strict=True)
    )
