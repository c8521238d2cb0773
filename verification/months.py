"""The month in the address of a page of findings."""

from datetime import date

from billing.months import MonthConverter
from tsvd import Period


class AnyMonthConverter(MonthConverter):
    """Takes every year that a message may carry: an invoice with a mistyped year has findings too."""

    regex = r"[12][0-9]{3}-(?:0[1-9]|1[0-2])"

    def to_python(self, text: str) -> Period:
        return month_from(text)


def month_from(key: str) -> Period:
    """Return the month written as YYYY-MM."""
    return Period.month_of(date.fromisoformat(f"{key}-01"))
