"""Days and periods on the Slovak market's clock."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self
from zoneinfo import ZoneInfo

MARKET_ZONE = ZoneInfo("Europe/Bratislava")
ONE_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """A half-open range of whole days.

    ``end_date`` is the first day outside. People and XML use ``last_date``.
    """

    start_date: date
    end_date: date

    def __post_init__(self) -> None:
        if self.end_date <= self.start_date:
            raise ValueError(f"A period must hold a day: {self.start_date} to {self.end_date}")

    @classmethod
    def inclusive(cls, first_date: date, last_date: date) -> Self:
        return cls(first_date, last_date + ONE_DAY)

    @classmethod
    def month_of(cls, day: date) -> Self:
        first_date = day.replace(day=1)
        return cls(first_date, (first_date + timedelta(days=31)).replace(day=1))

    @property
    def last_date(self) -> date:
        return self.end_date - ONE_DAY

    @property
    def days(self) -> int:
        return (self.end_date - self.start_date).days

    def overlaps(self, other: "Period") -> bool:
        return self.start_date < other.end_date and other.start_date < self.end_date

    def ends_in(self, other: "Period") -> bool:
        """Return whether the last day of this period is one of the other's."""
        return other.start_date < self.end_date <= other.end_date

    def shared_with(self, other: "Period") -> "Period | None":
        """Return the days that are in both periods, or None if there are none."""
        start_date, end_date = max(self.start_date, other.start_date), min(self.end_date, other.end_date)
        return Period(start_date, end_date) if start_date < end_date else None

    def months(self) -> list["Period"]:
        """Return the whole calendar months that this period touches."""
        months = [Period.month_of(self.start_date)]
        while months[-1].end_date < self.end_date:
            months.append(Period.month_of(months[-1].end_date))
        return months

    def without(self, others: Iterable["Period"]) -> list["Period"]:
        """Return the parts of this period that none of the others covers."""
        runs, day = [], self.start_date
        for other in sorted(filter(self.overlaps, others)):
            if other.start_date > day:
                runs.append(Period(day, other.start_date))
            day = max(day, other.end_date)
        return [*runs, Period(day, self.end_date)] if day < self.end_date else runs

    def __str__(self) -> str:
        first, last = self.start_date, self.last_date
        return f"{first.day}. {first.month}. {first.year} – {last.day}. {last.month}. {last.year}"
