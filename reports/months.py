"""Helpers for the calendar months by which reports are grouped."""

from datetime import date, datetime, time

from django.utils.dates import MONTHS

from tsvd import MARKET_ZONE, Period

MONTHS_IN_YEAR = 12


def month_before(day: date, count: int = 1) -> Period:
    year, index = divmod(day.year * MONTHS_IN_YEAR + day.month - 1 - count, MONTHS_IN_YEAR)
    return Period.month_of(date(year, index + 1, 1))


def months_of(span: Period) -> list[Period]:
    months = [Period.month_of(span.start_date)]
    while months[-1].end_date < span.end_date:
        months.append(Period.month_of(months[-1].end_date))
    return months


def month_key(day: date) -> str:
    """Return the day's month as YYYY-MM, its form in an address."""
    return f"{day:%Y-%m}"


def month_name(day: date) -> str:
    return f"{MONTHS[day.month]} {day.year}"


def within(field: str, span: Period) -> dict[str, datetime]:
    """Return the lookups that keep a datetime ``field`` within the span's days, in market time."""
    start_at, end_at = (
        datetime.combine(day, time(), MARKET_ZONE) for day in (span.start_date, span.end_date)
    )
    return {f"{field}__gte": start_at, f"{field}__lt": end_at}
