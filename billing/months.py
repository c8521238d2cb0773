"""Calendar months, as billing names them and steps through them."""

import re
from datetime import date

from django.utils.dates import MONTHS

from tsvd import Period
from tsvd.periods import ONE_DAY

_KEY = r"20[0-9]{2}-(?:0[1-9]|1[0-2])"


def from_key(text: str) -> Period:
    """Return the month written as YYYY-MM. Raises ``ValueError`` for any other text."""
    if not re.fullmatch(_KEY, text):
        raise ValueError(f"{text!r} is not a month such as 2026-01.")
    return Period.month_of(date.fromisoformat(f"{text}-01"))


def key(month: Period) -> str:
    return f"{month.start_date:%Y-%m}"


def name(month: Period) -> str:
    return f"{MONTHS[month.start_date.month]} {month.start_date.year}"


def before(month: Period) -> Period:
    return Period.month_of(month.start_date - ONE_DAY)


def after(month: Period) -> Period:
    return Period.month_of(month.end_date)


def neighbours(month: Period) -> list[tuple[Period, str] | None]:
    """Return the months before and after, with their names. One that has no address is None."""
    return [
        (each, name(each)) if re.fullmatch(_KEY, key(each)) else None
        for each in (before(month), after(month))
    ]


def last_ended(today: date) -> Period:
    return before(Period.month_of(today))


class MonthConverter:
    """Gives a view the ``Period`` of a YYYY-MM in its address. ``reverse`` takes either form."""

    regex = _KEY

    def to_python(self, text: str) -> Period:
        return from_key(text)

    def to_url(self, month: Period | str) -> str:
        return key(month) if isinstance(month, Period) else month
