"""Totals and peaks of quarter-hour values. Power and energy are converted, never added to each other."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

import tsvd
from tsvd.arithmetic import exact
from tsvd.units import ENERGY_OF_POWER, QUARTERS_AN_HOUR
from tsvd.units import energy_of as energy_of

_POWER_UNITS = {"KWH": "KWT", "MWH": "MAW"}
_ADDITIVE_UNITS = {"KWH", "MWH", "GWH", "K3"}

Measure = tuple[Decimal, str]


def power_of(value: Decimal, unit: str) -> Measure:
    """Return the mean power of one quarter-hour, with its unit."""
    with exact():
        return (value * QUARTERS_AN_HOUR, _POWER_UNITS[unit]) if unit in _POWER_UNITS else (value, unit)


@dataclass(frozen=True)
class Summary:
    count: int
    energy: Measure | None
    peak: Measure
    peak_at: datetime


def summary(timed: Sequence[tuple[datetime, Decimal]], unit: str) -> Summary:
    peak_at, peak = max(timed, key=lambda pair: pair[1])
    has_energy = unit in ENERGY_OF_POWER or unit in _ADDITIVE_UNITS
    energy = energy_of((value for _, value in timed), unit) if has_energy else None
    return Summary(len(timed), energy, power_of(peak, unit), peak_at)


def by_day(series: tsvd.Series) -> dict[date, Summary]:
    days = defaultdict(list)
    for start_at, value in series.timed():
        days[start_at.date()].append((start_at, value))
    return {day: summary(timed, series.unit) for day, timed in days.items()}
