"""An OOM's quarter-hours, looked up by register and by days."""

from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from itertools import count

from tariffs.pricing.units import base_of
from tsvd import MARKET_ZONE, QUARTER_HOUR, Period, Series, registers
from tsvd.units import energy_of

_SECONDS = int(QUARTER_HOUR.total_seconds())


class Curves:
    """The energy of each quarter-hour, in kWh where it is active. Of two series, the later one holds."""

    def __init__(self, series: Sequence[Series]) -> None:
        self._series = series

    @cached_property
    def active(self) -> list[str]:
        """The registers that measure active energy or power."""
        return sorted({each.register for each in self._series if _energy_of_one(each.unit)[0] == "KWH"})

    @cached_property
    def consumed(self) -> list[str]:
        """Those of the active registers that count as consumption."""
        return [name for name in self.active if registers.is_consumed(name, beside=self.active)]

    def values(self, names: Sequence[str], period: Period) -> list[Decimal] | None:
        """Return the registers' sum for each quarter-hour of the period, or None if any value is missing."""
        numbers = range(_first_quarter(period.start_date), _first_quarter(period.end_date))
        try:
            columns = [list(map(self._by_register[name].__getitem__, numbers)) for name in names]
        except KeyError:
            return None
        if len(columns) > 1:
            return [sum(row, Decimal(0)) for row in zip(*columns, strict=True)]
        return columns[0] if columns else None

    @cached_property
    def _by_register(self) -> dict[str, dict[int, Decimal]]:
        found: dict[str, dict[int, Decimal]] = {}
        for each in self._series:
            _, factor = _energy_of_one(each.unit)
            values = each.values if factor == 1 else [value * factor for value in each.values]
            first = int(each.start_at.timestamp()) // _SECONDS
            found.setdefault(each.register, {}).update(zip(count(first), values, strict=False))
        return found


def start_of(period: Period, index: int) -> datetime:
    """Return when the period's quarter-hour of that index starts, on the market's clock."""
    return datetime.fromtimestamp((_first_quarter(period.start_date) + index) * _SECONDS, MARKET_ZONE)


def _first_quarter(day: date) -> int:
    """Return the number of the day's first quarter-hour, counted from the epoch."""
    return int(datetime.combine(day, time.min, MARKET_ZONE).timestamp()) // _SECONDS


def _energy_of_one(unit: str) -> tuple[str, Decimal]:
    energy, energy_unit = energy_of([Decimal(1)], unit)
    base, size = base_of(energy_unit)
    return base, energy * size
