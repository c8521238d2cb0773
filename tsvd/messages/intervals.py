"""MSCONS messages that carry a value for every quarter-hour."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

from tsvd.messages.base import Message
from tsvd.periods import MARKET_ZONE, ONE_DAY, Period

QUARTER_HOUR = timedelta(minutes=15)


@dataclass(frozen=True, slots=True, kw_only=True)
class Series:
    """One register's values for consecutive quarter-hours from ``start_at``."""

    register: str
    unit: str
    start_at: datetime
    values: tuple[Decimal, ...]

    def __post_init__(self) -> None:
        if self.start_at.utcoffset() is None:
            raise ValueError(f"A series' start needs a time zone: {self.start_at}")
        # On the market's clock, Python takes the two 02:00 of October for equal, and adds by the wall clock.
        object.__setattr__(self, "start_at", self.start_at.astimezone(UTC))

    @property
    def end_at(self) -> datetime:
        return self.start_at + len(self.values) * QUARTER_HOUR

    @property
    def period(self) -> Period:
        """The days that the series touches."""
        first, last = (at.astimezone(MARKET_ZONE) for at in (self.start_at, self.end_at - QUARTER_HOUR))
        return Period(first.date(), last.date() + ONE_DAY)

    def timed(self) -> Iterator[tuple[datetime, Decimal]]:
        """Yield each value with its start on the market's clock."""
        for index, value in enumerate(self.values):
            yield (self.start_at + index * QUARTER_HOUR).astimezone(MARKET_ZONE), value


@dataclass(frozen=True, slots=True, kw_only=True)
class Intervals(Message):
    series: tuple[Series, ...]


def quarter_hours(period: Period) -> list[datetime]:
    """Return the start of each quarter-hour in the period, in UTC.

    There are 96 a day, but 92 when the clocks go forward and 100 when they go back.
    """
    start_at, end_at = (
        datetime.combine(day, time.min, MARKET_ZONE).astimezone(UTC)
        for day in (period.start_date, period.end_date)
    )
    return [start_at + index * QUARTER_HOUR for index in range((end_at - start_at) // QUARTER_HOUR)]
