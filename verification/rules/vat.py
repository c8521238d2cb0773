"""Finds lines whose VAT rate did not hold on their days."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from complaints.lines import DisputedLine
from tsvd import Period, Text
from verification.rules.faults import Fault
from verification.rules.lines import JudgedLine

# The standard rate comes first. Days before the first of these are not judged.
_RATES = (
    (Period(date(2011, 1, 1), date(2025, 1, 1)), (Decimal(20),)),
    (Period(date(2025, 1, 1), date.max), (Decimal(23), Decimal(19))),
)
KNOWN_RATES = tuple(rate for _, rates in _RATES for rate in rates)

_WRONG_RATE = Text(
    en="{items}: VAT is billed at {rate} %. The rates for {days}, in %, are: {rates}.",
    sk="{items}: DPH je účtovaná sadzbou {rate} %. Na obdobie {days} platia sadzby v %: {rates}.",
)


def find(fault: Fault, lines: Sequence[JudgedLine], *, last_date: date) -> None:
    wrong: dict[tuple[Decimal, Period], list[str]] = {}
    for line in lines:
        rate, rates = line.billed.vat_rate, _rates_for(line.period, last_date)
        if rate and rates and rate not in rates:
            wrong.setdefault((rate, line.period), []).append(line.name)
            fault.lines.append(DisputedLine(line.billed, replace(line.billed, vat_rate=rates[0])))
    for (rate, days), items in wrong.items():
        fault.prove(_WRONG_RATE, items=items, rate=rate, days=days, rates=_rates_for(days, last_date))


@lru_cache(maxsize=1024)
def _rates_for(days: Period, last_date: date) -> tuple[Decimal, ...]:
    """Return the rates of these days and of the invoice's last day, the latest first, or none if unknown."""
    if min(days.start_date, last_date) < _RATES[0][0].start_date:
        return ()
    return tuple(
        rate
        for period, rates in reversed(_RATES)
        if period.overlaps(days) or period.start_date <= last_date < period.end_date
        for rate in rates
    )
