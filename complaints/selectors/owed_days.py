"""Which days of a period still lack one kind of data, by the completeness rule, and why others do not."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from complaints.models import Wanted
from consumers.models import MeteringPoint, Supply
from messages_app import completeness
from messages_app.models import Message, Validity
from pages import formats
from tsvd import Period

# What the completeness report counts, and its name for the lack of it.
_REPORTED = {
    Wanted.READINGS: (completeness.READING_CODES, "lacks_readings"),
    Wanted.INVOICE: (completeness.INVOICE_CODES, "lacks_invoice"),
}


@dataclass(frozen=True)
class Owed:
    part: Wanted
    # The runs of days for which an upheld complaint waits.
    missing: list[Period]
    # Why days without data are not missing or, unless ``is_expected``, why the registry expects none.
    reason: str = ""
    is_expected: bool = True


def owed(part: Wanted, period: Period, *, supplies: QuerySet[Supply], delivered: QuerySet[Message]) -> Owed:
    """Return what is owed of one OOM to one supplier, given its supplies and the messages in its inbox.

    Where the report has nothing due in the period, a handler who upholds the complaint owes every day.
    """
    in_force = delivered.filter(Validity.IN_FORCE.condition)
    if part not in _REPORTED:
        return Owed(part, period.without(each.period for each in in_force))
    codes, lacks = _REPORTED[part]
    absent = period.without(each.period for each in in_force.filter(transaction__in=codes))
    own = [each for each in supplies.select_related("point") if _days_of(each).overlaps(period)]
    if not absent or not own:
        return Owed(part, absent)
    point = own[0].point
    if exemption := _exemption(part, point):
        return Owed(part, [], exemption, is_expected=False)

    def due_in(month: Period) -> QuerySet[Any]:
        return completeness.due_in(month, supplies=supplies, arrived=in_force)

    foreign = period.without(map(_days_of, own))
    missing = [run for each in absent for run in each.without(foreign)]
    if not missing:
        reason = _("By the registry, the supplier did not supply the OOM on these days: %(days)s.")
        return Owed(part, [], reason % {"days": ", ".join(map(formats.period, absent))})
    if any(due_in(month).filter(**{lacks: True}).exists() for month in _months_of(missing)):
        return Owed(part, missing)
    # Only a yearly OOM has days without data in months that lack nothing.
    values = {"month": point.get_reading_month_display()}
    if any(due_in(month).exists() for month in _months_of([period])):
        reason = _("The OOM is billed yearly, and the data that fall due in this period have come.")
        return Owed(part, [], reason)
    reason = _("The OOM is billed yearly and read in %(month)s, so nothing falls due in this period.")
    return Owed(part, missing, reason % values, is_expected=False)


def _exemption(part: Wanted, point: MeteringPoint) -> str:
    if part == Wanted.READINGS and point.is_unmetered:
        return _("The OOM is unmetered, so it has no readings.")
    if part == Wanted.INVOICE and point.has_individual_contract:
        return _(
            "The consumer has an individual contract with the operator, so the supplier gets no invoice."
        )
    return ""


def _days_of(supply: Supply) -> Period:
    return Period(supply.start_date, supply.end_date or date.max)


def _months_of(periods: list[Period]) -> list[Period]:
    """Return the months that the periods touch. The latest is first, as a yearly reading is due in it."""
    months = set()
    for period in periods:
        day = period.start_date
        while day < period.end_date:
            months.add(month := Period.month_of(day))
            day = month.end_date
    return sorted(months, reverse=True)
