"""Slovak working days, in which the market's deadlines are counted."""

from datetime import date, timedelta
from functools import cache

import holidays

_SATURDAY = 5


@cache
def _days_of_rest(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("SK", years=year))


def is_working_day(day: date) -> bool:
    return day.weekday() < _SATURDAY and day not in _days_of_rest(day.year)


def add_working_days(day: date, count: int) -> date:
    """Return the ``count``-th working day after ``day``, or before it if ``count`` is negative."""
    step = timedelta(days=1 if count > 0 else -1)
    for _ in range(abs(count)):
        day += step
        while not is_working_day(day):
            day += step
    return day


def working_days_until(deadline: date, *, today: date) -> int:
    """Count the working days after today, up to and including the deadline. Zero on its day and later."""
    return sum(is_working_day(today + timedelta(days=n)) for n in range(1, (deadline - today).days + 1))
